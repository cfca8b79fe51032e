// The runs of a sweep over `sample`. That axis comes first, so run = sample * settings + setting, where a
// setting is a combination of the other axes. More samples then only add runs at the end.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "options/sweep_axis.hpp"

namespace redline::io {

inline bool is_over_samples(std::span<const SweepAxis> axes) {
  return !axes.empty() && axes.front().sweeps("sample");
}

class SampleGrid {
 public:
  SampleGrid(const StudySettings& shared, std::span<const SweepAxis> axes);

  /// As many as were planned.
  [[nodiscard]] int samples() const { return samples_; }
  [[nodiscard]] int settings() const { return settings_; }

  [[nodiscard]] bool is_strict(int setting) const { return models_[model_index(setting)] == Model::strict; }
  /// The setting that differs from this one only in that its model is strict.
  [[nodiscard]] std::optional<int> strict_twin(int setting) const;
  [[nodiscard]] bool has_twins() const;
  /// Such as "load-scale 1.2, strict", from a setting's values on the other axes.
  [[nodiscard]] std::string name_of(std::span<const std::string> labels) const;

 private:
  [[nodiscard]] int model_index(int setting) const;

  int samples_ = 0;
  int settings_ = 1;
  std::vector<std::string> options_;  ///< of the other axes
  std::vector<Model> models_;         ///< along their axis, or else the only one
  int model_stride_ = 1;              ///< settings from one model to the next
};

}  // namespace redline::io
