// Dense vectors laid out for SIMD loops.
#pragma once

#include <algorithm>
#include <cstddef>
#include <new>
#include <span>
#include <vector>

/// Marks a hot loop. A portable build compiles it with and without AVX2, and picks one at load time.
#if defined(REDLINE_CLONE_KERNELS) && !defined(__clang__)
#define REDLINE_KERNEL __attribute__((target_clones("arch=x86-64-v3", "default"), flatten))
#else
#define REDLINE_KERNEL
#endif

namespace redline::linalg {

/// The doubles in one vector register. Compilers move anything wider through memory.
#if defined(__AVX512F__)
inline constexpr int kLanes = 8;
#elif defined(__AVX__) || defined(REDLINE_CLONE_KERNELS)
inline constexpr int kLanes = 4;
#else
inline constexpr int kLanes = 2;
#endif
inline constexpr std::size_t kAlignment = 64;  // a cache line

constexpr int round_up_to_lanes(int count) { return (count + kLanes - 1) & -kLanes; }

template <class T>
struct AlignedAllocator {
  using value_type = T;
  AlignedAllocator() = default;
  template <class U>
  explicit AlignedAllocator(const AlignedAllocator<U>& /*other*/) {}
  T* allocate(std::size_t count) {
    return static_cast<T*>(::operator new (count * sizeof(T), std::align_val_t{kAlignment}));
  }
  void deallocate(T* block, std::size_t /*count*/) {
    ::operator delete (block, std::align_val_t{kAlignment});
  }
  bool operator==(const AlignedAllocator& /*other*/) const { return true; }
};

/// Storage runs on to a whole number of lanes, so a loop to padded_size() needs no remainder. Whoever
/// writes the padding keeps it finite. Memory is never given back: a vector that has reached its size does
/// not allocate again.
class Vector {
 public:
  Vector() = default;
  explicit Vector(int size, double value = 0) { assign(size, value); }

  Vector(const Vector& other) { assign(other); }
  Vector(Vector&&) noexcept = default;
  Vector& operator=(const Vector& other) {
    if (this != &other) assign(other);
    return *this;
  }
  Vector& operator=(Vector&&) noexcept = default;
  ~Vector() = default;

  /// Keeps the entries that fit and zeroes the padding. New entries hold stale values.
  void resize(int size) {
    size_ = size;
    if (std::ssize(storage_) < padded_size()) grow();
    if (size == padded_size()) return;
    double* last = storage_.data() + padded_size() - kLanes;
    const int used = size % kLanes;
#pragma omp simd
    for (int lane = 0; lane < kLanes; ++lane) last[lane] = lane < used ? last[lane] : 0.0;
  }
  void assign(int size, double value) {
    resize(size);
    std::fill_n(storage_.data(), size, value);
  }
  void assign(std::span<const double> values) {
    resize(static_cast<int>(values.size()));
    std::copy(values.begin(), values.end(), storage_.data());
  }

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] int padded_size() const { return round_up_to_lanes(size_); }
  double& operator[](std::ptrdiff_t i) { return storage_[i]; }
  const double& operator[](std::ptrdiff_t i) const { return storage_[i]; }
  double* data() { return storage_.data(); }
  [[nodiscard]] const double* data() const { return storage_.data(); }
  double* begin() { return data(); }
  double* end() { return data() + size_; }
  [[nodiscard]] const double* begin() const { return data(); }
  [[nodiscard]] const double* end() const { return data() + size_; }

 private:
  // Doubling saves allocations, but for a huge vector it would waste memory that may not be there.
  [[gnu::noinline]] void grow() {
    constexpr std::size_t kLeast = 64, kMostSpare = std::size_t{1} << 24;
    const std::size_t now = storage_.size();
    const std::size_t capacity =
        std::max({static_cast<std::size_t>(padded_size()), now + std::min(now, kMostSpare), kLeast});
    storage_.reserve(capacity);
    storage_.resize(capacity);
  }

  std::vector<double, AlignedAllocator<double>> storage_;
  int size_ = 0;
};

}  // namespace redline::linalg
