#pragma once

#include <bit>
#include <cstdint>
#include <initializer_list>
#include <string>

#include <cpa/io/detail/stream/little_endian.hpp>

namespace cpa::test {

inline std::string integers(std::initializer_list<std::int64_t> values, std::size_t width = 8) {
  std::string bytes;
  for (const auto value : values)
    detail::append_little_endian(bytes, static_cast<std::uint64_t>(value), width);
  return bytes;
}

inline std::string doubles(std::initializer_list<double> values) {
  std::string bytes;
  for (const double value : values) bytes += integers({std::bit_cast<std::int64_t>(value)});
  return bytes;
}

}  // namespace cpa::test
