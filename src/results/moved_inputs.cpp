#include "results/moved_inputs.hpp"

#include "options/option_table.hpp"

namespace redline::io {

void follow_moved_inputs(StudySettings& settings, const std::filesystem::path& folder) {
  namespace fs = std::filesystem;
  const fs::path written_at = settings.out.value_or(folder);
  for (const OptionSpec& option : option_table()) {
    if (option.kind != ValueKind::file || !option.shapes_result) continue;
    OptionText paths = option.print(settings);
    for (std::string& path : paths) {
      if (!fs::path(path).is_absolute() || fs::exists(path)) continue;
      const fs::path beside = folder / fs::path(path).lexically_relative(written_at);
      if (fs::exists(beside)) path = beside.string();
    }
    set_option(settings, option.name, paths);
  }
}

}  // namespace redline::io
