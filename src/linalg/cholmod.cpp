#include "linalg/cholmod.hpp"

#include <cholmod.h>
#include <dlfcn.h>

#include <algorithm>
#include <mutex>
#include <new>
#include <string>

#include "base/contract.hpp"
#include "base/memory.hpp"
#include "redline/error.hpp"

namespace redline::linalg {
namespace {

// Neighbouring supernodes are merged if that stores few zeros. CHOLMOD's defaults merge more, which suits one
// solve for each factorisation; an interior-point method does several.
constexpr std::size_t kMergeWidths[] = {0, 16, 48};
constexpr double kMergeZeroShares[] = {0.15, 0.1, 0.05};

cholmod_sparse view_of(const SparseMatrix& lower) {
  cholmod_sparse view{};
  view.nrow = view.ncol = lower.columns;
  view.nzmax = lower.nonzeros();
  view.p = const_cast<int*>(lower.start.data());
  view.i = const_cast<int*>(lower.index.data());
  view.x = const_cast<double*>(lower.value.data());
  view.stype = -1;
  view.itype = CHOLMOD_INT;
  view.xtype = CHOLMOD_REAL;
  view.dtype = CHOLMOD_DOUBLE;
  view.packed = 1;
  return view;
}

/// Holds an integer setting of a library, if that is loaded, at a value for a scope.
class HeldSetting {
 public:
  HeldSetting(const char* getter, const char* setter, int value)
      : set_(reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT, setter))) {
    const auto get = reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, getter));
    if (get == nullptr) set_ = nullptr;
    if (set_ == nullptr) return;
    before_ = get();
    set_(value);
  }
  ~HeldSetting() {
    if (set_ != nullptr) set_(before_);
  }
  HeldSetting(const HeldSetting&) = delete;
  HeldSetting& operator=(const HeldSetting&) = delete;

 private:
  void (*set_)(int);
  int before_ = 0;
};

// The serial OpenBLAS that Debian builds hands out its work buffers without a lock, so two calls at once
// corrupt each other's results. The threaded builds keep their thread count in a global.
std::mutex blas_mutex;

/// CHOLMOD asks OpenMP for four threads whatever the environment says, and OpenBLAS may take every core.
/// Users run one simulation on each core, and results must not depend on the machine.
struct OneThread {
  std::scoped_lock<std::mutex> turn{blas_mutex};
  HeldSetting openmp{"omp_get_max_active_levels", "omp_set_max_active_levels", 0};
  HeldSetting blas{"openblas_get_num_threads", "openblas_set_num_threads", 1};
};

}  // namespace

struct Cholmod::Handles {
  cholmod_common common{};
  cholmod_factor* factor = nullptr;
  cholmod_dense *solution = nullptr, *work = nullptr, *more_work = nullptr;

  Handles() {
    cholmod_start(&common);
    common.print = 0;
    common.supernodal = CHOLMOD_SUPERNODAL;
    common.quick_return_if_not_posdef = 1;
    common.nmethods = 1;
    common.metis_memory = 2;  // METIS ends the process if it runs out, so CHOLMOD first tries for its memory
    std::ranges::copy(kMergeWidths, common.nrelax);
    std::ranges::copy(kMergeZeroShares, common.zrelax);
  }
  ~Handles() {
    for (cholmod_dense** dense : {&solution, &work, &more_work}) cholmod_free_dense(dense, &common);
    cholmod_free_factor(&factor, &common);
    cholmod_finish(&common);
  }
  Handles(const Handles&) = delete;
  Handles& operator=(const Handles&) = delete;
};

Cholmod::Cholmod(const SparseMatrix& lower) : handles_(std::make_unique<Handles>()) {
  if (lower.columns == 0) {
    flops_ = 0;
    return;
  }
  analyse(lower, CHOLMOD_AMD);
  if (handles_->factor != nullptr) return;
  const bool overflows = handles_->common.status == CHOLMOD_TOO_LARGE;
  throw TooLargeError("the sparse factor of a matrix of order " + std::to_string(lower.columns) +
                      (overflows ? " would have more than 2^31 entries, or 17 GB of memory"
                                 : " cannot be laid out in the memory that is left"));
}

Cholmod::~Cholmod() = default;

void Cholmod::try_dissection(const SparseMatrix& lower) {
  static std::mutex metis;  // it keeps its random numbers in a global
  const std::scoped_lock lock(metis);
  analyse(lower, CHOLMOD_METIS);
}

void Cholmod::analyse(const SparseMatrix& lower, int ordering) {
  cholmod_common& common = handles_->common;
  common.method[0].ordering = ordering;
  cholmod_sparse view = view_of(lower);
  cholmod_factor* candidate = cholmod_analyze(&view, &common);
  if (candidate != nullptr && common.fl < flops_) {
    std::swap(candidate, handles_->factor);
    flops_ = common.fl;
    nonzeros_ = static_cast<std::int64_t>(common.lnz);
  }
  cholmod_free_factor(&candidate, &common);
}

Supernodes Cholmod::supernodes() const {
  if (handles_->factor == nullptr) return {};
  const cholmod_factor& factor = *handles_->factor;
  const auto ints = [](const void* data, std::size_t size) {
    return std::span(static_cast<const int*>(data), size);
  };
  return {ints(factor.Perm, factor.n), ints(factor.super, factor.nsuper + 1),
          ints(factor.pi, factor.nsuper + 1), ints(factor.s, factor.ssize)};
}

bool Cholmod::factor(const SparseMatrix& lower) {
  if (const cholmod_factor* pattern = handles_->factor; pattern != nullptr && pattern->x == nullptr) {
    require_room_for_doubles(static_cast<double>(pattern->xsize + pattern->maxcsize), "the sparse factor");
  }
  const OneThread one_thread;
  cholmod_sparse view = view_of(lower);
  cholmod_factorize(&view, handles_->factor, &handles_->common);
  return handles_->common.status == CHOLMOD_OK;
}

void Cholmod::release_values() {
  if (handles_->factor == nullptr || handles_->factor->x == nullptr) return;
  cholmod_change_factor(CHOLMOD_PATTERN, /*to_ll=*/1, /*to_super=*/1, /*to_packed=*/1, /*to_monotonic=*/1,
                        handles_->factor, &handles_->common);
}

void Cholmod::solve(std::span<double> right_hand_side) {
  REDLINE_EXPECT(handles_->factor != nullptr && handles_->factor->x != nullptr);  // factor() came first
  const OneThread one_thread;
  cholmod_dense view{};
  view.nrow = view.nzmax = view.d = right_hand_side.size();
  view.ncol = 1;
  view.x = right_hand_side.data();
  view.xtype = CHOLMOD_REAL;
  view.dtype = CHOLMOD_DOUBLE;
  Handles& handles = *handles_;
  if (cholmod_solve2(CHOLMOD_A, handles.factor, &view, nullptr, &handles.solution, nullptr, &handles.work,
                     &handles.more_work, &handles.common) == 0) {
    throw std::bad_alloc();
  }
  std::copy_n(static_cast<const double*>(handles.solution->x), right_hand_side.size(),
              right_hand_side.data());
}

}  // namespace redline::linalg
