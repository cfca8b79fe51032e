#include "solver/general/ray_projection.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/sparse_products.hpp"
#include "linalg/supernodal_ldl.hpp"
#include "linalg/vector_algebra.hpp"
#include "solver/general/optimality.hpp"

namespace redline::solver {
namespace {

struct ProjectionTuning {
  double delta = 1e-12;      // smaller needs fewer steps, until the factor is too inexact to guide them
  int most_steps = 12;       // each costs a solve, and keeps two vectors
  double least_gain = 1e-3;  // a step that removes a smaller share of the error's square is the last
};
constexpr ProjectionTuning kProjection;

/// The sums, each divided by the magnitude that it has on the first ray.
class ScaledSums {
 public:
  ScaledSums(std::span<const RaySum> sums, const std::vector<double>& ray) : sums_(sums) {
    for (const auto& [matrix, column] : sums) {
      const double magnitude = sum_over_column(*matrix, column, ray).magnitude;
      weights_.push_back(magnitude > 0 ? 1 / magnitude : 0);
    }
  }

  [[nodiscard]] std::vector<double> at(const std::vector<double>& ray) const {
    std::vector<double> values = weights_;
    for (int k = 0; k < std::ssize(sums_); ++k)
      values[k] *= precise_sum_over_column(*sums_[k].matrix, sums_[k].column, ray).value;
    return values;
  }

  /// The lower triangle of the system with its sign turned, and w first. `place` is that of each entry's d.
  SparseMatrix system(const std::vector<double>& scales, std::vector<int>& place) const {
    SparseMatrix lower{.rows = static_cast<int>(sums_.size())};
    for (int k = 0; k < std::ssize(sums_); ++k) {
      const auto& [matrix, column] = sums_[k];
      linalg::append_entry(lower, k, kProjection.delta);
      for (int p = matrix->start[column]; p < matrix->start[column + 1]; ++p) {
        const int i = matrix->index[p];
        if (scales[i] == 0) continue;
        if (place[i] < 0) place[i] = lower.rows++;
        linalg::append_entry(lower, place[i], -matrix->value[p] * scales[i] * weights_[k]);
      }
      linalg::end_column(lower);
    }
    while (lower.columns < lower.rows) {
      linalg::append_entry(lower, lower.columns, -1);
      linalg::end_column(lower);
    }
    return lower;
  }

 private:
  std::span<const RaySum> sums_;
  std::vector<double> weights_;
};

/// A change of the ray, and what it does to the sums.
struct RayMove {
  std::vector<double> entries, image;
};

void make_orthogonal(RayMove& move, std::span<const RayMove> earlier) {
  for (const RayMove& other : earlier) {
    const double overlap = linalg::dot(move.image, other.image) / linalg::dot(other.image, other.image);
    linalg::add_multiple(-overlap, other.image, move.image);
    linalg::add_multiple(-overlap, other.entries, move.entries);
  }
}

}  // namespace

void project_ray(std::span<const RaySum> sums, const std::vector<double>& scales, std::vector<double>& ray,
                 linalg::Deadline deadline) {
  const ScaledSums scaled(sums, ray);
  std::vector<int> place(ray.size(), -1);
  const SparseMatrix lower = scaled.system(scales, place);
  const linalg::Cholmod analysis(lower);
  linalg::SupernodalLdl ldl(lower, static_cast<int>(sums.size()), analysis.supernodes());
  ldl.factor(lower, deadline);

  std::vector<RayMove> moves;
  while (std::ssize(moves) < kProjection.most_steps) {
    const std::vector<double> misses = scaled.at(ray);
    if (linalg::largest_magnitude(misses) <= std::numeric_limits<double>::epsilon()) return;
    std::vector<double> solved = misses;
    solved.resize(lower.rows);
    ldl.solve(solved);

    RayMove move{.entries = scales};
    for (int i = 0; i < std::ssize(ray); ++i) move.entries[i] *= place[i] < 0 ? 0 : solved[place[i]];
    move.image = scaled.at(move.entries);
    make_orthogonal(move, moves);
    const double overlap = linalg::dot(misses, move.image),
                 length = -overlap / linalg::dot(move.image, move.image);
    if (!std::isfinite(length)) return;
    linalg::add_multiple(length, move.entries, ray);
    if (-length * overlap < kProjection.least_gain * linalg::dot(misses, misses)) return;
    moves.push_back(std::move(move));
  }
}

}  // namespace redline::solver
