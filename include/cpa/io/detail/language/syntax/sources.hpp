#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <list>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include <cpa/error.hpp>
#include <cpa/io/error.hpp>

namespace cpa::detail::language {

/// A piece of one of a program's `Sources`. Its address tells its line and column.
using Span = std::string_view;

/// From the start of `first` to the end of `last`.
inline Span spanning(Span first, Span last) {
  return {std::to_address(first.begin()), std::to_address(last.end())};
}

/// What is wrong with a program, and where. `Sources::located` makes a `ParseError` of it.
struct Fault : Error {
  Fault(Span its_place, const std::string& cause) : Error(cause), place(its_place) {}
  Span place;
};

/// Throws a `Fault` whose cause is the parts, joined.
template <class... Parts>
[[noreturn, gnu::cold]] void fail(Span place, const Parts&... parts) {
  std::string cause;
  ((cause += parts), ...);
  throw Fault(place, cause);
}

/// How deep we let a recursion go. Deeper `system` blocks are refused, and deeper terms are cut up.
inline constexpr unsigned nesting_limit = 1000;

[[noreturn]] inline void refuse_nesting(Span place) {
  fail(place, "this is nested deeper than the limit of ", std::to_string(nesting_limit),
       " levels; a chain such as A || B || C needs no brackets");
}

/// Counts one level of a recursion for as long as it lives.
class Nesting {
 public:
  Nesting(unsigned& depth, Span place) : depth_(depth) {
    if (depth_ >= nesting_limit) refuse_nesting(place);
    ++depth_;
  }
  Nesting(const Nesting&) = delete;
  Nesting& operator=(const Nesting&) = delete;
  ~Nesting() { --depth_; }

 private:
  unsigned& depth_;
};

/// Owns the text of a program, and the expressions that the caller gave beside it.
class Sources {
 public:
  Sources(std::string name, std::string text) : name_(std::move(name)) { add("", std::move(text)); }

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] Span file() const { return texts_.front().text; }

  /// `role` tells a reader of messages which text this is, as in "the value of 'N'".
  Span add(std::string role, std::string text) {
    texts_.push_back({std::move(role), std::move(text)});
    return texts_.back().text;
  }

  /// Of a piece of the file.
  [[nodiscard]] std::size_t line_of(Span place) const { return position(file(), place).first; }

  /// Calls `work`, and turns its `Fault` into a `ParseError`.
  template <class Work>
  auto located(const Work& work) const {
    try {
      return work();
    } catch (const Fault& fault) {
      report(fault);
    }
  }

 private:
  struct Text {
    std::string role;
    std::string text;
  };

  /// The line and column of `place`, in the text that holds it.
  static std::pair<std::size_t, std::size_t> position(Span text, Span place) {
    std::size_t line = 1;
    std::size_t column = 1;
    for (const char* at = text.data(); at != place.data(); ++at) {
      if (*at == '\n' || (*at == '\r' && at[1] != '\n')) {
        ++line;
        column = 1;
      } else if ((static_cast<unsigned char>(*at) & 0xC0U) != 0x80U) {
        ++column;
      }
    }
    return {line, column};
  }

  [[noreturn]] void report(const Fault& fault) const {
    const char* const place = fault.place.data();
    for (const auto& [role, text] : texts_) {
      const std::less<> before;
      if (before(place, text.data()) || before(text.data() + text.size(), place)) continue;
      const auto [line, column] = position(text, fault.place);
      if (role.empty()) throw ParseError(name_, line, column, fault.what());
      throw ParseError(name_, 0,
                       "in " + role + ", column " + std::to_string(column) + ": " + fault.what());
    }
    throw ParseError(name_, 0, fault.what());
  }

  std::string name_;
  std::list<Text> texts_;  // a list, so that no text ever moves
};

}  // namespace cpa::detail::language
