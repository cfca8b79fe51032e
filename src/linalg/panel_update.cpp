#include "linalg/panel_update.hpp"

#include <algorithm>
#include <cstring>

#include "linalg/pack.hpp"

namespace redline::linalg {
namespace {

// A tile of the product lives in twelve vector registers.
constexpr int kTilePacks = 3;
constexpr int kTileRows = kTilePacks * kLanes;
constexpr int kTileColumns = 4;
using Tile = double[kTileColumns][kTileRows];

/// Copies `count` rows from `first` on into a contiguous strip, padded with zeros.
inline void pack_strip(const PanelSlice& slice, int first, int count, double* strip) {
  for (int k = 0; k < slice.depth; ++k, strip += kTileRows) {
    const double* column = slice.values + k * slice.stride + first;
    if (count == kTileRows) {
      std::memcpy(strip, column, sizeof(double) * kTileRows);
    } else {
#pragma omp simd
      for (int i = 0; i < kTileRows; ++i) strip[i] = i < count ? column[i] : 0.0;
    }
  }
}

template <int Packs>
inline void multiply_tile(const double* strip, const double* weights, int weight_stride, int depth,
                          Tile& tile) {
  Pack sums[kTileColumns][Packs] = {};
  for (int k = 0; k < depth; ++k, strip += kTileRows, weights += weight_stride) {
    for (int p = 0; p < Packs; ++p) {
      Pack rows;
      std::memcpy(&rows, strip + p * kLanes, sizeof rows);
      for (int j = 0; j < kTileColumns; ++j) sums[j][p] += rows * weights[j];
    }
  }
  for (int j = 0; j < kTileColumns; ++j) {
    for (int p = 0; p < Packs; ++p) std::memcpy(&tile[j][p * kLanes], &sums[j][p], sizeof(Pack));
  }
}

inline void subtract_rows(const double* __restrict sums, int count, const int* place,
                          double* __restrict column) {
  if (count == kTileRows && place[kTileRows - 1] - place[0] == kTileRows - 1) {
    column += place[0];
#pragma omp simd
    for (int i = 0; i < kTileRows; ++i) column[i] -= sums[i];
  } else {
    for (int i = 0; i < count; ++i) column[place[i]] -= sums[i];
  }
}

}  // namespace

REDLINE_KERNEL void subtract_outer_product(const PanelSlice& slice, int columns, const int* place,
                                           double* target, std::ptrdiff_t target_stride) {
  alignas(kAlignment) double weights[kMaxPanelWidth * kMaxPanelWidth];  // D L', by rows
  alignas(kAlignment) double strip[kMaxPanelWidth * kTileRows];
  alignas(kAlignment) Tile tile;
  const int weight_stride = (columns + kTileColumns - 1) / kTileColumns * kTileColumns;
  for (int k = 0; k < slice.depth; ++k) {
    const double* column = slice.values + k * slice.stride;
    const double pivot = slice.pivots[k];
    double* row = weights + k * weight_stride;
#pragma omp simd
    for (int j = 0; j < weight_stride; ++j) row[j] = j < columns ? pivot * column[j] : 0.0;
  }
  for (int first = 0; first < slice.rows; first += kTileRows) {
    const int count = std::min(kTileRows, slice.rows - first);
    pack_strip(slice, first, count, strip);
    for (int left = 0; left < std::min(columns, first + count); left += kTileColumns) {
      if (count <= kLanes) {
        multiply_tile<1>(strip, weights + left, weight_stride, slice.depth, tile);
      } else {
        multiply_tile<kTilePacks>(strip, weights + left, weight_stride, slice.depth, tile);
      }
      for (int j = left; j < std::min(columns, left + kTileColumns); ++j) {
        subtract_rows(tile[j - left], count, place + first, target + place[j] * target_stride);
      }
    }
  }
}

}  // namespace redline::linalg
