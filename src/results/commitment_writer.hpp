// The result folder of `redline commit`.
#pragma once

#include "commitment/commit.hpp"
#include "formats/pglib_uc/pglib_uc.hpp"
#include "redline/simulation/study.hpp"
#include "results/result_folder.hpp"

namespace redline::io {

struct CommitmentRun {
  InputFile input;
  commitment::Options options;
  commitment::Commitment found;
  double read_seconds = 0;
  double simulate_seconds = 0;
};

/// The tables, and last the summary.
void write_commitment(const ResultFolder& folder, const PglibUcCase& fleet, const CommitmentRun& run);

}  // namespace redline::io
