#pragma once

#include <charconv>
#include <concepts>
#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/io/limits.hpp>
#include <cpa/number/detail/value_pool.hpp>
#include <cpa/number/parse.hpp>

namespace cpa::detail {

/// Takes the next piece of some output.
using Sink = std::function<void(std::string_view)>;

/// Collects small pieces of text into large ones. The last is passed on by `flush`.
class TextWriter {
 public:
  explicit TextWriter(Sink sink) : sink_(std::move(sink)) {}

  TextWriter& operator<<(std::string_view text) {
    if (text.size() > capacity - used_) flush();
    if (text.size() > capacity) {
      sink_(text);
    } else {
      used_ += text.copy(buffer_.data() + used_, text.size());
    }
    return *this;
  }
  TextWriter& operator<<(char c) {
    if (used_ == capacity) flush();
    buffer_[used_++] = c;
    return *this;
  }
  template <std::unsigned_integral Integer>
  TextWriter& operator<<(Integer value) {
    constexpr std::size_t most_digits = 20;
    if (capacity - used_ < most_digits) flush();
    char* const start = buffer_.data() + used_;
    used_ += static_cast<std::size_t>(std::to_chars(start, start + most_digits, value).ptr - start);
    return *this;
  }

  void flush() {
    if (used_ > 0) sink_({buffer_.data(), std::exchange(used_, 0)});
  }

 private:
  static constexpr std::size_t capacity = std::size_t{1} << 16U;

  Sink sink_;
  std::vector<char> buffer_ = std::vector<char>(capacity);
  std::size_t used_ = 0;
};

/// Refuses text that our readers would refuse for the length of a line or of a number.
class LengthCheck {
 public:
  explicit LengthCheck(std::size_t longest_line = ReadLimits().line_length)
      : longest_line_(longest_line) {}

  /// A long number must come in a piece of its own, as it does from a `TextWriter`.
  void see(std::string_view piece) {
    constexpr auto absent = std::string_view::npos;
    if (piece.size() > max_number_length && piece.find_first_not_of("0123456789/- ") == absent) {
      throw InvalidArgument("a number would be longer than the limit of " +
                            std::to_string(max_number_length) + " characters");
    }
    const std::size_t first_end = piece.find('\n');
    line_ += first_end == absent ? piece.size() : first_end;
    if (line_ > longest_line_) {
      throw InvalidArgument("a line would be longer than the limit of " +
                            std::to_string(longest_line_) + " bytes; write DRN or UMB instead");
    }
    if (first_end != absent) line_ = piece.size() - piece.rfind('\n') - 1;
  }

 private:
  std::size_t longest_line_;
  std::size_t line_ = 0;  // the length so far of the last one
};

/// Passes to `sink` all the lines that `write(TextWriter&)` writes.
template <class Write>
void write_text(const Sink& sink, const Write& write) {
  LengthCheck check;
  TextWriter out([&](std::string_view piece) {
    check.see(piece);
    sink(piece);
  });
  write(out);
  out.flush();
}

/// The text of each value, by id, so that each is spelt once.
template <class Spell>
std::vector<std::string> value_texts(const ValuePool<Rational>& values, const Spell& spell) {
  std::vector<std::string> texts;
  texts.reserve(values.size());
  for (ValueId id = 0; id < values.size(); ++id) texts.push_back(std::invoke(spell, values[id]));
  return texts;
}

}  // namespace cpa::detail
