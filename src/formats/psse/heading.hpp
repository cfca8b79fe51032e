// What stands above a RAW file's buses: the case identification, two titles, and from version 34 the
// settings of PSS/E's solvers.
#pragma once

#include "formats/psse/record.hpp"

namespace redline::io::psse {

struct Heading {
  int version = 0;
  bool version_is_assumed = false;
  double base_mva = 0;
};

/// Leaves `records` at the first bus. Refuses a version that is not read, by its number.
Heading read_heading(RecordReader& records);

}  // namespace redline::io::psse
