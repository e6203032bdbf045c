#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include <cpa/io/detail/common/text.hpp>
#include <cpa/io/error.hpp>
#include <cpa/io/limits.hpp>

namespace cpa::detail {

/// Gives the next piece of some input, valid until the next call. An empty piece is the end.
using Chunks = std::function<std::string_view()>;

inline Chunks single_chunk(std::string_view bytes) {
  return [bytes]() mutable { return std::exchange(bytes, {}); };
}

inline constexpr std::string_view utf8_mark = "\xef\xbb\xbf";

/// Hands out the lines of UTF-8 text. Only a line that spans two chunks is copied.
class LineReader {
 public:
  LineReader(std::string name, Chunks chunks, const ReadLimits& limits)
      : name_(std::move(name)), chunks_(std::move(chunks)), longest_(limits.line_length) {}

  /// Moves to the next line. Returns false at the end.
  bool next() {
    if (std::exchange(held_, false)) return true;
    const std::size_t end = rest_.find('\n');
    if (end <= longest_ && end != not_found) {
      line_ = rest_.substr(0, end);
      rest_.remove_prefix(end + 1);
    } else if (!join_chunks()) {
      return false;
    }
    if (line_.ends_with('\r')) line_.remove_suffix(1);
    while (has_prefix(line_, utf8_mark)) line_.remove_prefix(utf8_mark.size());
    ++number_;
    return true;
  }

  /// Moves to the next line that is not blank.
  bool next_filled() {
    while (next()) {
      skip_blanks(line_);
      if (!line_.empty()) return true;
    }
    return false;
  }

  /// Makes the next move stay on this line.
  void hold() { held_ = true; }

  [[nodiscard]] std::string_view line() const { return line_; }
  [[nodiscard]] std::size_t number() const { return number_; }
  [[nodiscard]] const std::string& name() const { return name_; }

  [[noreturn, gnu::noinline]] void fail_at(std::size_t line, const std::string& cause) const {
    throw ParseError(name_, line, cause);
  }

  /// Runs `parse`, and blames `line` for any `InvalidArgument`; without one, the line it stopped
  /// on.
  template <class Parse>
  auto located_at(std::optional<std::size_t> line, const Parse& parse) const {
    try {
      return parse();
    } catch (const InvalidArgument& error) {
      fail_at(line.value_or(number_), error.what());
    }
  }
  auto located(const auto& parse) const { return located_at(std::nullopt, parse); }

  /// Compares a count that the header gave on `line` with what the file held.
  void require_count(std::size_t line, const char* what, std::size_t given,
                     std::size_t found) const {
    if (given == found) return;
    fail_at(line, "the header gives " + std::to_string(given) + ' ' + what + ", but the file has " +
                      std::to_string(found));
  }

 private:
  [[gnu::noinline]] bool join_chunks() {
    joined_.clear();
    while (!ended_) {
      const std::size_t end = rest_.find('\n');
      const std::string_view piece = rest_.substr(0, end);
      if (joined_.size() + piece.size() > longest_) {
        fail_at(number_ + 1,
                "the line is longer than the limit of " + std::to_string(longest_) + " bytes");
      }
      joined_ += piece;
      if (end != not_found) {
        rest_.remove_prefix(end + 1);
        break;
      }
      rest_ = chunks_();
      ended_ = rest_.empty();
    }
    line_ = joined_;
    return !ended_ || !joined_.empty();
  }

  std::string name_;
  Chunks chunks_;
  std::size_t longest_;
  std::string_view rest_;  // of the current chunk
  std::string joined_;
  std::string_view line_;
  std::size_t number_ = 0;
  bool held_ = false;
  bool ended_ = false;
};

}  // namespace cpa::detail
