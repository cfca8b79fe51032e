#include "formats/pglib_uc/json_fields.hpp"

#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "formats/text/text.hpp"

namespace redline::io {
namespace {

using OrderedJson = nlohmann::ordered_json;

constexpr double kLargestJsonNumber = 1e12;
constexpr double kLargestJsonCount = 1e9;

}  // namespace

OrderedJson parse_json(const TextFile& file) {
  std::vector<std::set<std::string>> keys;  // of each object that is open
  const auto watch = [&](int depth, OrderedJson::parse_event_t event, const OrderedJson& parsed) {
    using Event = OrderedJson::parse_event_t;
    if (depth > kMaxNesting) fail_at(file.name, 0, "its brackets are nested too deeply");
    if (event == Event::object_start) keys.emplace_back();
    if (event == Event::object_end) keys.pop_back();
    if (event == Event::key && !keys.back().insert(parsed.get<std::string>()).second)
      fail_at(file.name, 0, fmt::format("the key {} is given twice", in_quotes(parsed.get<std::string>())));
    return true;
  };
  try {
    return OrderedJson::parse(file.text, watch);
  } catch (const OrderedJson::exception& error) {
    std::string_view cause = error.what();
    cause = cause.substr(0, cause.find("; last read"));
    fail_at(file.name, 0, fmt::format("this is not JSON:{}", cause.substr(cause.find(']') + 1)));
  }
}

JsonFields::JsonFields(const OrderedJson& object, std::string_view file, std::string place)
    : object_(&object), file_(file), place_(std::move(place)) {
  if (!object.is_object())
    fail_at(file, 0, fmt::format("{} must be an object, in braces", place_.empty() ? "the whole" : place_));
}

void JsonFields::require(bool holds, std::string_view key, std::string_view complaint) const {
  if (!holds) fail_at(file_, 0, fmt::format("{}{}{} {}", place_, place_.empty() ? "" : ": ", key, complaint));
}

bool JsonFields::has(const std::string& key) const { return object_->contains(key); }

const OrderedJson& JsonFields::find(const std::string& key) {
  require(has(key), key, "is missing");
  read_.insert(key);
  return object_->at(key);
}

double JsonFields::to_number(const OrderedJson& value, std::string_view key) const {
  require(value.is_number(), key, "must be a number");
  require(std::abs(value.get<double>()) <= kLargestJsonNumber, key, "is too large");
  return value.get<double>();
}

double JsonFields::number(const std::string& key) { return to_number(find(key), key); }

double JsonFields::amount(const std::string& key) {
  const double value = number(key);
  require(value >= 0, key, "must not be negative");
  return value;
}

int JsonFields::count(const std::string& key) {
  const double value = amount(key);
  require(value == std::floor(value), key, "must be a whole number");
  require(value <= kLargestJsonCount, key, "is too large");
  return static_cast<int>(value);
}

bool JsonFields::flag(const std::string& key) {
  const OrderedJson& value = find(key);
  require(value.is_boolean() || value == 0 || value == 1, key, "must be 0 or 1");
  return value.is_boolean() ? value.get<bool>() : value == 1;
}

std::vector<double> JsonFields::amounts(const std::string& key, int size) {
  const OrderedJson& list = find(key);
  require(list.is_array() && std::ssize(list) == size, key,
          fmt::format("must be a list of {} numbers", size));
  std::vector<double> values;
  for (const OrderedJson& item : list) {
    const std::string name = fmt::format("{} in period {}", key, values.size() + 1);
    require(values.emplace_back(to_number(item, name)) >= 0, name, "must not be negative");
  }
  return values;
}

std::vector<JsonFields> JsonFields::list(const std::string& key) {
  const OrderedJson& items = find(key);
  require(items.is_array() && !items.empty(), key, "must be a list with at least one entry");
  std::vector<JsonFields> fields;
  for (const OrderedJson& item : items)
    fields.emplace_back(item, file_, fmt::format("{}: entry {} of {}", place_, fields.size() + 1, key));
  return fields;
}

std::vector<std::pair<std::string, JsonFields>> JsonFields::members(const std::string& key,
                                                                    std::string_view kind) {
  const OrderedJson& items = find(key);
  require(items.is_object(), key, "must be an object that holds each by its name");
  std::vector<std::pair<std::string, JsonFields>> fields;
  for (const auto& [name, item] : items.items())
    fields.emplace_back(name, JsonFields(item, file_, fmt::format("{} {}", kind, in_quotes(name))));
  return fields;
}

void JsonFields::list_unread(std::set<std::string>& keys) const {
  for (const auto& [key, value] : object_->items()) {
    if (!read_.contains(key)) keys.insert(key);
  }
}

}  // namespace redline::io
