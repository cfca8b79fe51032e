// Checked access to the keys of a JSON object. Every complaint is an InputError that names the file, the
// object and the key.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <set>
#include <string>
#include <vector>

#include "formats/text/file_bytes.hpp"

namespace redline::io {

/// Refuses a key that an object repeats, since one of the two would be lost.
nlohmann::ordered_json parse_json(const TextFile& file);

class JsonFields {
 public:
  /// `place` is what messages call the object; the whole file has none.
  JsonFields(const nlohmann::ordered_json& object, std::string_view file, std::string place);

  [[nodiscard]] bool has(const std::string& key) const;
  /// Finite, and not absurdly large.
  double number(const std::string& key);
  /// Also not negative.
  double amount(const std::string& key);
  int count(const std::string& key);
  bool flag(const std::string& key);
  std::vector<double> amounts(const std::string& key, int size);
  /// The objects in a list that is not empty.
  std::vector<JsonFields> list(const std::string& key);
  /// The objects that an object holds by name, in the file's order.
  std::vector<std::pair<std::string, JsonFields>> members(const std::string& key, std::string_view kind);

  void require(bool holds, std::string_view key, std::string_view complaint) const;
  /// Adds the keys that have not been asked for.
  void list_unread(std::set<std::string>& keys) const;

 private:
  const nlohmann::ordered_json& find(const std::string& key);
  [[nodiscard]] double to_number(const nlohmann::ordered_json& value, std::string_view key) const;

  const nlohmann::ordered_json* object_;
  std::string_view file_;
  std::string place_;
  std::set<std::string> read_;
};

}  // namespace redline::io
