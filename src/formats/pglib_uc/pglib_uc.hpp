// Reads a unit commitment case of PGLib-UC: one bus, one upward reserve, and hours that must be met in full.
#pragma once

#include "commitment/problem.hpp"
#include "formats/text/file_bytes.hpp"

namespace redline::io {

struct PglibUcCase {
  /// It costs nothing, so the problem has all of them as one flow.
  struct Renewable {
    std::string name;
    std::vector<double> minimum, maximum;  ///< by hour
  };
  commitment::Problem problem;
  std::vector<double> demand;
  std::vector<Renewable> renewables;
  std::vector<std::string> warnings;
};

/// Throws InputError with the file, the unit and the key.
PglibUcCase parse_pglib_uc(const TextFile& file);

}  // namespace redline::io
