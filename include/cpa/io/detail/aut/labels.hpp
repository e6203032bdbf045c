#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include <cpa/io/detail/common/text.hpp>

// What mCRL2 and CADP see in the text of an `.aut` label.

namespace cpa::detail {

/// To mCRL2, "b|a" and "a|b" are one multi-action. This gives the one with its parts in order.
inline std::string sorted_multi_action(std::string_view label) {
  std::vector<std::string_view> parts;
  std::ptrdiff_t depth = 0;
  std::size_t start = 0;
  for (std::size_t at = 0; at <= label.size(); ++at) {
    if (at == label.size() || (label[at] == '|' && depth == 0)) {
      if (at == start) return std::string(label);
      parts.push_back(label.substr(start, at - start));
      start = at + 1;
    } else if (label[at] == '(' || label[at] == ')') {
      depth += label[at] == '(' ? 1 : -1;
    }
  }
  if (depth != 0) return std::string(label);
  std::sort(parts.begin(), parts.end());
  std::string sorted(parts.front());
  for (std::size_t i = 1; i < parts.size(); ++i) (sorted += '|') += parts[i];
  return sorted;
}

inline bool mcrl2_can_read(std::string_view label) {
  std::ptrdiff_t depth = 0;
  for (const char c : label) {
    if (c == '(') ++depth;
    if (c == '"' || (c == ')' && --depth < 0)) return false;
  }
  return true;
}

/// "prob 0.5", "send; rate 2" and the like.
inline bool is_cadp_stochastic(std::string_view label) {
  label.remove_prefix(label.find(';') + 1);
  const std::string_view keyword = take_word(label);
  label = trimmed(label);
  return (keyword == "prob" || keyword == "rate") && !label.empty() &&
         (is_digit(label.front()) || label.front() == '.');
}

}  // namespace cpa::detail
