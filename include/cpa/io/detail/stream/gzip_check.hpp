#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include <cpa/io/detail/stream/little_endian.hpp>

namespace cpa::detail {

/// libarchive skips the checksum of gzip, so a flipped bit could pass for another model.
class GzipCheck {
 public:
  void see_packed(std::string_view chunk) {
    tail_ += chunk.substr(chunk.size() - std::min(chunk.size(), trailer_size));
    tail_.erase(0, tail_.size() - std::min(tail_.size(), trailer_size));
  }

  void see_unpacked(std::string_view chunk) {
    static constexpr auto table = [] {
      std::array<std::uint32_t, 256> remainders{};
      for (std::uint32_t byte = 0; byte < remainders.size(); ++byte) {
        std::uint32_t bits = byte;
        for (int i = 0; i < 8; ++i) bits = (bits >> 1U) ^ ((bits & 1U) * 0xedb88320U);
        remainders[byte] = bits;
      }
      return remainders;
    }();
    std::uint32_t crc = ~crc_;
    for (const char c : chunk)
      crc = table[(crc ^ static_cast<unsigned char>(c)) & 0xffU] ^ (crc >> 8U);
    crc_ = ~crc;
    size_ += static_cast<std::uint32_t>(chunk.size());
  }

  /// The trailer of joined or padded streams does not cover the whole, and so proves nothing.
  [[nodiscard]] bool damaged() const {
    const std::string_view trailer = tail_;
    return trailer.size() == trailer_size && from_little_endian(trailer.substr(4)) == size_ &&
           from_little_endian(trailer.substr(0, 4)) != crc_;
  }

 private:
  static constexpr std::size_t trailer_size = 8;
  std::string tail_;
  std::uint32_t crc_ = 0;
  std::uint32_t size_ = 0;
};

}  // namespace cpa::detail
