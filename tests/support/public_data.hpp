#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>

namespace redline::testing {

/// The folder of public data sets, which are no part of the repository. scripts/fetch-data fills data/public.
inline std::filesystem::path public_data() {
  if (const char* folder = std::getenv("REDLINE_DATA"); folder != nullptr && *folder != '\0') return folder;
  const std::filesystem::path beside = REDLINE_SOURCE_DIR "/../shared/data";
  return std::filesystem::is_directory(beside) ? beside : REDLINE_SOURCE_DIR "/data/public";
}

}  // namespace redline::testing

#define SKIP_WITHOUT_PUBLIC_DATA(part)                                    \
  if (!std::filesystem::exists(redline::testing::public_data() / (part))) \
  GTEST_SKIP() << "run scripts/fetch-data, or set REDLINE_DATA to a folder that holds " << (part)
