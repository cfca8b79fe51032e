#pragma once

#include <utility>
#include <vector>

#include "formats/inputs/held_inputs.hpp"
#include "options/study_file.hpp"
#include "study/runs/run.hpp"

namespace redline::python {

/// Options, axes and inputs. A copy shares what has been read so far.
struct StudyRequest {
  io::StudyFile file;
  io::HeldInputs held;
  std::vector<std::pair<StudyFiles, io::LoadedStudy>> loaded;

  /// Reads each set of files only once.
  io::LoadedStudy load(const StudyFiles& files) {
    for (const auto& [known, study] : loaded) {
      if (known == files) return study;
    }
    return loaded.emplace_back(files, io::load_study_with(files, held)).second;
  }

  io::LoadedStudy load() { return load(file.settings.files); }
};

/// By unit: whether the case or an availability series makes it renewable.
inline std::vector<bool> renewable_units(const Study& study) {
  std::vector<bool> renewable(study.network.units.size());
  for (std::size_t u = 0; u < renewable.size(); ++u) renewable[u] = study.network.units[u].renewable;
  for (const Series& series : study.series) {
    if (series.quantity == Quantity::available) renewable[series.element] = true;
  }
  return renewable;
}

}  // namespace redline::python
