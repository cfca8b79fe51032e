// Tells what an RTS-format folder holds that is not read.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "formats/rts/pointers.hpp"
#include "formats/text/csv_reader.hpp"

namespace redline::io::rts {

enum class SourceTable { buses, lines, links, units, reserves, stores };

/// Notes the columns that RTS-GMLC's own table does not have. One may be a misspelt optional column, or hold
/// what another program would obey.
void note_foreign_columns(const CsvReader& csv, SourceTable table, std::vector<std::string>& notes);

/// Notes what the folder has about commitment, reserves and storage, with the option that would read it.
void note_unread_tables(const std::filesystem::path& source, const Pointers& pointers,
                        const StudyFiles& files, Study& study);

}  // namespace redline::io::rts
