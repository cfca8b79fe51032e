// Values to bytes and back, between processes of one release. Nothing is stored in this form.
//
// A struct takes part through a function `members(archive, value)`, found by its arguments, that hands each
// member to the archive. The one function serves both directions.
#pragma once

#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>

namespace redline::io {

template <class Value>
concept PlainBytes = std::is_trivially_copyable_v<Value>;

template <class Value>
concept Resizable = requires(Value value) {
  value.resize(0);
};

struct ByteWriter {
  std::string bytes;

  template <class... Values>
  void operator()(const Values&... values) {
    (write(values), ...);
  }

 private:
  template <class Value>
  void write(const Value& value) {
    if constexpr (PlainBytes<Value>) {
      bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
    } else if constexpr (!Resizable<Value>) {
      members(*this, const_cast<Value&>(value));
    } else {
      using Item = typename Value::value_type;
      write(std::uint64_t{value.size()});
      if constexpr (PlainBytes<Item>) {
        bytes.append(reinterpret_cast<const char*>(value.data()), value.size() * sizeof(Item));
      } else {
        for (const Item& item : value) write(item);
      }
    }
  }
};

struct ByteReader {
  std::string_view bytes;  ///< those not yet read

  template <class... Values>
  void operator()(Values&... values) {
    (read(values), ...);
  }

 private:
  void require(std::size_t size) const {
    if (size > bytes.size()) throw std::runtime_error("a message from another process is cut short");
  }

  void take(void* target, std::size_t size) {
    require(size);
    if (size > 0) std::memcpy(target, bytes.data(), size);
    bytes.remove_prefix(size);
  }

  template <class Value>
  void read(Value& value) {
    if constexpr (PlainBytes<Value>) {
      take(&value, sizeof value);
    } else if constexpr (!Resizable<Value>) {
      members(*this, value);
    } else {
      using Item = typename Value::value_type;
      std::uint64_t count = 0;
      read(count);
      require(count);
      value.resize(count);
      if constexpr (PlainBytes<Item>) {
        take(value.data(), count * sizeof(Item));
      } else {
        for (Item& item : value) read(item);
      }
    }
  }
};

}  // namespace redline::io
