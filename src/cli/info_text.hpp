#pragma once

#include <string>

#include "study/runs/case_info.hpp"

namespace redline::cli {

/// What `redline info` prints.
std::string info_text(const std::string& name, const io::CaseInfo& info);

}  // namespace redline::cli
