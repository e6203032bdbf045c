#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

#include <cpa/error.hpp>
#include <cpa/model/detail/names.hpp>
#include <cpa/number/parse.hpp>
#include <cpa/support/id_table.hpp>

// Taking a line apart. Faults are thrown as `InvalidArgument`; `LineReader::located` adds the
// place.

namespace cpa::detail {

inline constexpr std::size_t not_found = std::string_view::npos;

constexpr bool is_blank(char c) {
  return c <= ' ' && (c == ' ' || (c >= '\t' && c <= '\r'));
}
constexpr bool is_control(char c) {
  return static_cast<unsigned char>(c) < ' ';
}

inline void skip_blanks(std::string_view& text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
}

inline std::string_view trimmed(std::string_view text) {
  skip_blanks(text);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

/// Removes and returns the first word, which is empty if there is none.
inline std::string_view take_word(std::string_view& text) {
  skip_blanks(text);
  std::size_t length = 0;
  while (length < text.size() && !is_blank(text[length])) ++length;
  const std::string_view word = text.substr(0, length);
  text.remove_prefix(length);
  return word;
}

/// Unlike `starts_with`, this compiles to a few comparisons when the prefix is a literal.
inline bool has_prefix(std::string_view text, std::string_view prefix) {
  return text.size() >= prefix.size() &&
         std::memcmp(text.data(), prefix.data(), prefix.size()) == 0;
}

/// Removes `prefix`, and the blanks before it, if it comes next.
inline bool take(std::string_view& text, std::string_view prefix) {
  skip_blanks(text);
  if (!has_prefix(text, prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}
inline bool take(std::string_view& text, char token) {
  skip_blanks(text);
  if (!text.starts_with(token)) return false;
  text.remove_prefix(1);
  return true;
}

/// Always at least one field.
inline std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> fields;
  for (std::size_t end = 0; end != not_found; text.remove_prefix(end + 1)) {
    end = text.find(separator);
    fields.push_back(text.substr(0, end));
  }
  return fields;
}

inline bool has_line_break(std::string_view name) {
  return name.find_first_of(std::string_view("\n\r\0", 3)) != not_found;
}

inline bool is_identifier(std::string_view name) {
  const auto allowed = [](char c) {
    return is_digit(c) || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
  };
  return !name.empty() && !is_digit(name.front()) && std::all_of(name.begin(), name.end(), allowed);
}

/// The length of the UTF-8 character that starts `text`, or 0 if none does.
inline std::size_t character_length(std::string_view text) {
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(text[i]); };
  if (byte(0) < 0x80) return 1;
  const std::size_t length = byte(0) < 0xe0 ? 2 : (byte(0) < 0xf0 ? 3 : 4);
  if (byte(0) < 0xc2 || byte(0) > 0xf4 || text.size() < length) return 0;
  std::uint32_t code = byte(0) & (0x7fU >> length);
  for (std::size_t i = 1; i < length; ++i) {
    if ((byte(i) & 0xc0U) != 0x80) return 0;
    code = (code << 6U) | (byte(i) & 0x3fU);
  }
  const bool overlong = code < (length == 2 ? 0x80U : (length == 3 ? 0x800U : 0x10000U));
  return overlong || code > 0x10ffff || (code >= 0xd800 && code < 0xe000) ? 0 : length;
}

/// A piece of a file for a message: quoted, cut short, and safe to print.
inline std::string shown(std::string_view text) {
  constexpr std::size_t longest = 60;
  constexpr std::string_view hex = "0123456789abcdef";
  std::string result = "'";
  while (!text.empty() && result.size() <= longest) {
    const std::size_t length = is_control(text[0]) ? 0 : character_length(text);
    if (length == 0) {
      const auto byte = static_cast<unsigned char>(text[0]);
      result += {'\\', 'x', hex[byte / 16], hex[byte % 16]};
    }
    result += text.substr(0, length);
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result + (text.empty() ? "'" : "...'");
}

[[noreturn, gnu::noinline]] inline void refuse_text(std::string_view expected,
                                                    std::string_view found) {
  found = trimmed(found);
  throw InvalidArgument("expected " + std::string(expected) + ", but " +
                        (found.empty() ? "the line ends" : "found " + shown(found)));
}

/// The same bytes mean other letters in each legacy code page, so none is guessed.
inline std::string_view require_utf8(std::string_view name) {
  for (std::string_view rest = name; !rest.empty();) {
    const std::size_t length = character_length(rest);
    if (length == 0) {
      throw InvalidArgument("the name " + shown(name) + " is not UTF-8; change its encoding");
    }
    rest.remove_prefix(length);
  }
  return name;
}

[[noreturn, gnu::noinline]] inline void refuse_count(std::string_view text) {
  throw InvalidArgument(shown(take_word(text)) + " is past the limit of " +
                        std::to_string(no_index - 1) + " on counts and state numbers");
}

/// Removes and returns the digits that come next. `what` names them in a message.
inline Index take_index(std::string_view& text, std::string_view what) {
  skip_blanks(text);
  std::uint64_t value = 0;
  std::size_t length = 0;
  for (; length < text.size() && is_digit(text[length]); ++length) {
    value = 10 * value + static_cast<std::uint64_t>(text[length] - '0');
  }
  constexpr std::size_t most_digits = 19;  // more could have wrapped around
  if (length == 0) refuse_text(what, text);
  if (value >= no_index || length > most_digits) refuse_count(text);
  text.remove_prefix(length);
  return static_cast<Index>(value);
}

/// The same, where the digits must be a whole word.
inline Index take_index_word(std::string_view& text, std::string_view what) {
  const std::string_view before = text;
  const Index value = take_index(text, what);
  if (!text.empty() && !is_blank(text.front())) refuse_text(what, before);
  return value;
}

[[noreturn, gnu::noinline]] inline void refuse_state(std::uint64_t state, std::size_t state_count) {
  throw InvalidArgument("there is no state " + std::to_string(state) + ": the model has " +
                        std::to_string(state_count) + " states, numbered from 0");
}

inline Index take_state(std::string_view& text, std::size_t state_count) {
  const Index state = take_index(text, "the number of a state");
  if (state >= state_count) refuse_state(state, state_count);
  return state;
}

inline Index take_state_word(std::string_view& text, std::size_t state_count) {
  const Index state = take_index_word(text, "the number of a state");
  if (state >= state_count) refuse_state(state, state_count);
  return state;
}

inline void expect(std::string_view& text, char token) {
  if (take(text, token)) return;
  const std::array quoted{'\'', token, '\''};
  refuse_text({quoted.data(), quoted.size()}, text);
}

/// Removes the quoted text that comes next, and returns it without its quotes.
inline std::string_view take_quoted(std::string_view& text) {
  expect(text, '"');
  const std::string_view inner = text.substr(0, text.find('"'));
  text.remove_prefix(inner.size());
  expect(text, '"');
  return inner;
}

inline void expect_end(std::string_view text) {
  skip_blanks(text);
  if (!text.empty()) refuse_text("the end of the line", text);
}

}  // namespace cpa::detail
