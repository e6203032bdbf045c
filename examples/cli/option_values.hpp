#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include <cpa/error.hpp>
#include <cpa/number/parse.hpp>

// The values of options that are more than one word or number.

namespace cli {

/// Splits at separators outside parentheses, since actions such as "c(d1, true)" are common, and
/// drops the blanks around them. A backslash protects the next character.
inline std::vector<std::string> split_names(const std::string& text, char separator) {
  std::vector<std::string> names(1);
  std::string blanks;  // that are kept only if more of the name follows
  int depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == separator && depth == 0) {
      names.emplace_back();
    } else if (text[at] == ' ') {
      blanks += ' ';
      continue;
    } else {
      if (text[at] == '(') ++depth;
      if (text[at] == ')' && depth > 0) --depth;
      if (text[at] == '\\' && at + 1 < text.size()) ++at;
      if (!names.back().empty()) names.back() += blanks;
      names.back() += text[at];
    }
    blanks.clear();
  }
  return names;
}

inline void add_renaming(const std::string& option, const std::string& text,
                         std::map<std::string, std::string>& new_names) {
  const std::vector<std::string> sides = split_names(text, '=');
  if (sides.size() != 2 || sides[0].empty() || sides[1].empty()) {
    throw cpa::InvalidArgument(option + " takes one OLD=NEW at a time, not '" + text +
                               "'; write \\= for a '=' within a name");
  }
  if (new_names.emplace(sides[0], sides[1]).first->second != sides[1]) {
    throw cpa::InvalidArgument(option + " gives '" + sides[0] + "' two new names");
  }
}

/// The name and the expression in "goal=s=5". `form` is what a message shows as right.
inline std::pair<std::string, std::string> definition_in(const std::string& option,
                                                         const std::string& form,
                                                         const std::string& text) {
  const std::size_t sign = text.find('=');
  const std::vector<std::string> names = split_names(text.substr(0, sign), ',');
  if (sign == std::string::npos || names.size() != 1 || names[0].empty()) {
    throw cpa::InvalidArgument(option + " takes " + form + ", not '" + text + "'");
  }
  return {names[0], text.substr(sign + 1)};
}

/// "5000" or "1e6".
inline std::size_t count_in(const std::string& option, const std::string& text) {
  const auto refusal = [&] {
    return cpa::InvalidArgument(option + " takes a whole number above 0, not '" + text + "'");
  };
  cpa::Rational count;
  try {
    count = cpa::parse_rational(text);
  } catch (const cpa::InvalidArgument&) {
    throw refusal();
  }
  if (count < 1 || count.denominator() != 1) throw refusal();
  return static_cast<std::size_t>(std::min(count.to_double(), 1e15));
}

/// "2.5", "10s", "5m" or "1h".
inline double seconds_in(const std::string& option, const std::string& text, bool zero_too) {
  const std::map<char, double> units{{'s', 1}, {'m', 60}, {'h', 3600}};
  const auto unit = text.empty() ? units.end() : units.find(text.back());
  const auto refusal = [&] {
    return cpa::InvalidArgument(option + " takes a time" + (zero_too ? "" : " above 0") +
                                ", such as 2.5, 10s, 5m or 1h, not '" + text + "'");
  };
  double seconds = 0;
  try {
    seconds = cpa::parse_rational(text.substr(0, text.size() - (unit == units.end() ? 0 : 1)))
                  .to_double();
  } catch (const cpa::InvalidArgument&) {
    throw refusal();
  }
  if (seconds < 0 || (seconds == 0 && !zero_too)) throw refusal();
  return unit == units.end() ? seconds : seconds * unit->second;
}

}  // namespace cli
