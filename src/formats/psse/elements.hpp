// A reader for each kind of element. Each is given its first record, and takes any further ones itself.
#pragma once

#include "formats/psse/case_builder.hpp"
#include "formats/psse/record.hpp"

namespace redline::io::psse {

// buses.cpp
void read_bus(const Record& record, CaseBuilder& grid);
void read_load(const Record& record, CaseBuilder& grid);
void read_fixed_shunt(const Record& record, CaseBuilder& grid);
void read_switched_shunt(const Record& record, CaseBuilder& grid);

// machines.cpp
void read_machine(const Record& record, CaseBuilder& grid);
/// The MVAr that go with `power`, with the sign of their product.
double reactive_power_at(const Record& record, Field power_factor, double power);

// branches.cpp
void read_branch(const Record& record, CaseBuilder& grid);
void read_switching_device(const Record& record, CaseBuilder& grid);

// dc_lines.cpp
void read_two_terminal_line(const Record& record, RecordReader& records, CaseBuilder& grid);
void read_vsc_line(const Record& record, RecordReader& records, CaseBuilder& grid);

}  // namespace redline::io::psse
