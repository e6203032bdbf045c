#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include <cpa/io/detail/stream/source.hpp>

namespace cpa::detail {

/// Turns UTF-16 or UTF-32 into UTF-8.
class WideDecoder {
 public:
  WideDecoder(std::string name, Chunks chunks, std::size_t width, bool big_endian)
      : name_(std::move(name)),
        chunks_(std::move(chunks)),
        width_(width),
        big_endian_(big_endian) {}

  std::string_view operator()() {
    text_.clear();
    while (text_.empty()) {
      const std::string_view chunk = chunks_();
      if (chunk.empty() && (filled_ > 0 || high_ != 0)) refuse();
      if (chunk.empty()) break;
      for (const char c : chunk) {
        const std::size_t place = big_endian_ ? width_ - 1 - filled_ : filled_;
        unit_ |= std::uint32_t{static_cast<unsigned char>(c)} << (8 * place);
        if (++filled_ < width_) continue;
        filled_ = 0;
        decode(std::exchange(unit_, 0));
      }
    }
    return text_;
  }

 private:
  void decode(std::uint32_t code) {
    const bool low = code >= 0xdc00 && code < 0xe000;
    if (low != (high_ != 0) || code > 0x10ffff) refuse();
    if (code >= 0xd800 && code < 0xdc00) {
      high_ = code;
      return;
    }
    if (low) code = 0x10000 + ((std::exchange(high_, 0) - 0xd800) << 10U) + (code - 0xdc00);
    if (code == '\n') ++line_;
    if (code < 0x80) {
      text_ += static_cast<char>(code);
      return;
    }
    unsigned more = code < 0x800 ? 1 : (code < 0x10000 ? 2 : 3);
    text_ += static_cast<char>((0xff80U >> more) | (code >> (6 * more)));
    while (more-- > 0) text_ += static_cast<char>(0x80U | ((code >> (6 * more)) & 0x3fU));
  }

  [[noreturn]] void refuse() const {
    throw ParseError(name_, line_, "the text is not valid UTF-" + std::to_string(8 * width_));
  }

  std::string name_;
  Chunks chunks_;
  std::size_t width_;
  bool big_endian_;
  std::string text_;
  std::uint32_t unit_ = 0;
  std::size_t filled_ = 0;  // bytes of the unit
  std::uint32_t high_ = 0;  // the first half of a surrogate pair
  std::size_t line_ = 1;
};

/// Wide text shows itself by a byte-order mark, or by the zeros around its first letter.
inline Lookahead as_utf8(const std::string& name, Lookahead bytes) {
  std::string start(bytes.head(4).substr(0, 4));
  if (start.size() < 2) return bytes;
  start.resize(4, '?');
  const auto zero = [&](std::size_t i) { return start[i] == '\0'; };
  const bool little = start.starts_with("\xff\xfe") || (!zero(0) && zero(1) && zero(3));
  const bool big = start.starts_with("\xfe\xff") || (zero(0) && !zero(3) && (zero(1) || zero(2)));
  if (!little && !big) return bytes;
  const bool four = little ? zero(2) && zero(3) : zero(0) && zero(1);
  return Lookahead(WideDecoder(name, std::move(bytes), four ? 4 : 2, big));
}

/// UTF-8 whose lines end in LF or CRLF, from text as any editor saves it.
inline Lookahead as_text(const std::string& name, Lookahead bytes) {
  if (bytes.head(4).starts_with("PK\3\4")) {
    throw ParseError(name, 0, "this is a zip archive; unpack it, or use gzip, xz, bzip2 or zstd");
  }
  Lookahead text = as_utf8(name, std::move(bytes));
  const std::string_view head = text.head(chunk_size);
  if (head.find('\0') != not_found) {
    throw ParseError(name, 0, "this is neither text nor an archive of a known kind");
  }
  if (head.find('\n') != not_found || head.find('\r') >= head.size() - 1) return text;
  return Lookahead([text = std::move(text), lines = std::string()]() mutable {
    lines = text();
    std::replace(lines.begin(), lines.end(), '\r', '\n');
    return std::string_view(lines);
  });
}

}  // namespace cpa::detail
