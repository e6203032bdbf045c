#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <utility>

#include <cpa/io/detail/stream/little_endian.hpp>

// libarchive skips the trailers of gzip (RFC 1952), so a flipped bit or a lost member could pass
// for another model. Nor does it tell where one member ends and the next begins. So the eight bytes
// before each magic number are a candidate for a trailer, and a member ends where the checksum and
// the length of its data are those of a candidate. After damage, no trailer fits any more.

namespace cpa::detail {

class GzipCheck {
 public:
  void see_packed(std::string_view chunk) {
    window_ += chunk;
    for (std::size_t at = window_.find(magic, trailer_size); at != std::string::npos;
         at = window_.find(magic, at + 1)) {
      const std::string_view trailer = std::string_view(window_).substr(at - trailer_size);
      candidates_.push_back({word(trailer), word(trailer.substr(4))});
    }
    window_.erase(0, window_.size() - std::min(window_.size(), trailer_size + magic.size() - 1));

    const std::size_t filled = chunk.find_last_not_of('\0') + 1;
    if (filled > 0) {
      tail_.append(std::min(std::exchange(zeros_, 0), trailer_size), '\0');
      tail_ += chunk.substr(0, filled).substr(filled - std::min(filled, trailer_size));
      tail_.erase(0, tail_.size() - std::min(tail_.size(), trailer_size));
    }
    zeros_ += chunk.size() - filled;
  }

  void see_unpacked(std::string_view chunk) {
    for (auto candidate = candidates_.begin(); candidate != candidates_.end();) {
      const std::uint32_t missing = candidate->size - member_.size;
      if (missing <= chunk.size() && extended(member_, chunk.substr(0, missing)) == *candidate) {
        chunk.remove_prefix(missing);
        member_ = {};
        candidate = candidates_.erase(candidates_.begin(), candidate + 1);
      } else {
        ++candidate;
      }
    }
    member_ = extended(member_, chunk);
  }

  /// Once all has been seen: whether the file ends with the last member's trailer, but for zeros.
  [[nodiscard]] bool sound() const {
    std::string trailer;
    append_little_endian(trailer, member_.crc, 4);
    append_little_endian(trailer, member_.size, 4);
    trailer.resize(trailer.find_last_not_of('\0') + 1);
    return tail_.ends_with(trailer) && trailer.size() + zeros_ >= trailer_size;
  }

 private:
  static constexpr std::size_t trailer_size = 8;
  static constexpr std::string_view magic = "\x1f\x8b\x08";

  struct Trailer {
    std::uint32_t crc = 0;
    std::uint32_t size = 0;
    friend bool operator==(const Trailer&, const Trailer&) = default;
  };

  static std::uint32_t word(std::string_view bytes) {
    return static_cast<std::uint32_t>(from_little_endian(bytes.substr(0, 4)));
  }

  static Trailer extended(Trailer trailer, std::string_view bytes) {
    static constexpr auto table = [] {
      std::array<std::uint32_t, 256> remainders{};
      for (std::uint32_t byte = 0; byte < remainders.size(); ++byte) {
        std::uint32_t bits = byte;
        for (int i = 0; i < 8; ++i) bits = (bits >> 1U) ^ ((bits & 1U) * 0xedb88320U);
        remainders[byte] = bits;
      }
      return remainders;
    }();
    std::uint32_t crc = ~trailer.crc;
    for (const char c : bytes)
      crc = table[(crc ^ static_cast<unsigned char>(c)) & 0xffU] ^ (crc >> 8U);
    return {~crc, trailer.size + static_cast<std::uint32_t>(bytes.size())};
  }

  Trailer member_;  // of what the current member has given so far
  std::deque<Trailer> candidates_;
  std::string window_;  // the last packed bytes, for a magic number that spans two chunks
  std::string tail_;    // the last packed bytes before the zeros at the end
  std::size_t zeros_ = 0;
};

}  // namespace cpa::detail
