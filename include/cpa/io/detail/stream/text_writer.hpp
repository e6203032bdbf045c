#pragma once

#include <charconv>
#include <concepts>
#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/number/detail/value_pool.hpp>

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

/// Passes to `sink` all that `write(TextWriter&)` writes.
template <class Write>
void write_text(const Sink& sink, const Write& write) {
  TextWriter out(sink);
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
