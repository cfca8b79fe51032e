#include "base/contract.hpp"

#include <stdexcept>
#include <string>

namespace redline {

void break_contract(const char* condition, const char* file, int line) {
  const std::string path = file;
  throw std::logic_error("a fault in Redline itself: " + path.substr(path.rfind('/') + 1) + ":" +
                         std::to_string(line) + " expects " + condition);
}

}  // namespace redline
