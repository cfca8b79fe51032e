#include "results/risk/sample_grid.hpp"

#include <algorithm>

#include "base/contract.hpp"

namespace redline::io {

SampleGrid::SampleGrid(const StudySettings& shared, std::span<const SweepAxis> axes) {
  REDLINE_EXPECT(is_over_samples(axes));
  samples_ = axes.front().size();
  for (const SweepAxis& axis : axes.subspan(1)) {
    options_.emplace_back(find_option(axis.name).name);
    settings_ *= axis.size();
    model_stride_ *= axis.size();
    if (!axis.sweeps("model")) continue;
    model_stride_ = 1;
    StudySettings chosen;
    for (int index = 0; index < axis.size(); ++index) {
      axis.apply(index, chosen);
      models_.push_back(chosen.options.dispatch.model);
    }
  }
  if (models_.empty()) models_ = {shared.options.dispatch.model};
}

int SampleGrid::model_index(int setting) const {
  return setting / model_stride_ % static_cast<int>(models_.size());
}

std::optional<int> SampleGrid::strict_twin(int setting) const {
  const auto strict = std::ranges::find(models_, Model::strict);
  if (strict == models_.end() || is_strict(setting)) return std::nullopt;
  return setting + (static_cast<int>(strict - models_.begin()) - model_index(setting)) * model_stride_;
}

bool SampleGrid::has_twins() const {
  const auto strict = std::ranges::count(models_, Model::strict);
  return strict > 0 && strict < std::ssize(models_);
}

std::string SampleGrid::name_of(std::span<const std::string> labels) const {
  std::string name;
  for (std::size_t axis = 0; axis < labels.size(); ++axis) {
    if (axis > 0) name.append(", ");
    if (options_[axis] != "model") name.append(options_[axis]).append(" ");
    name.append(labels[axis]);
  }
  return name;
}

}  // namespace redline::io
