#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>

namespace redline::testing {

/// The folder of public data sets, which are no part of the repository.
inline std::filesystem::path public_data() {
  const char* folder = std::getenv("REDLINE_DATA");
  return folder != nullptr ? folder : REDLINE_SOURCE_DIR "/../shared/data";
}

}  // namespace redline::testing

#define SKIP_WITHOUT_PUBLIC_DATA(part)                                    \
  if (!std::filesystem::exists(redline::testing::public_data() / (part))) \
  GTEST_SKIP() << "set REDLINE_DATA to a folder that holds " << (part)
