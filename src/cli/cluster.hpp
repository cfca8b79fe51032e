#pragma once

#include <functional>
#include <string>

#include "study/sweeps/sweep.hpp"

namespace redline::cli {

using ClusterConnector = std::function<io::SweepExecutor(const std::string& scheduler)>;

/// What serves `sweep --scheduler`. It is empty unless the Python package, which has Dask, runs the program.
ClusterConnector& cluster_connector();

}  // namespace redline::cli
