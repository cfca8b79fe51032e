// A RAW file may give a bus several loads. A Bus has only their sum, but a contingency may name one.
#pragma once

#include <map>
#include <string>

namespace redline::io {

struct NamedLoad {
  std::string id;
  double demand = 0;  ///< 0 if it is out of service
};

using NamedLoads = std::multimap<int, NamedLoad>;  ///< by bus

}  // namespace redline::io
