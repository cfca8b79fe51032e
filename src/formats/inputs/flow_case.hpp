#pragma once

#include <filesystem>

#include "formats/inputs/held_inputs.hpp"

namespace redline::io {

/// Only what a power flow reads of a case: the study has no costs and no series.
Study read_flow_case(const std::filesystem::path& path, const HeldInputs& held = {});

}  // namespace redline::io
