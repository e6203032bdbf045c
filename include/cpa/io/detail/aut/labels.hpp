#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>

#include <cpa/io/detail/common/text.hpp>
#include <cpa/model/detail/action_names.hpp>

// What mCRL2 and CADP see in the text of an `.aut` label.

namespace cpa::detail {

inline bool mcrl2_can_read(std::string_view label) {
  std::ptrdiff_t depth = 0;
  for (const char c : label) {
    if (c == '(') ++depth;
    if (c == '"' || (c == ')' && --depth < 0)) return false;
  }
  return true;
}

inline bool cadp_can_read(std::string_view label) {
  constexpr std::size_t longest = 5000;
  return label.size() <= longest && std::all_of(label.begin(), label.end(), [](char c) {
           return static_cast<unsigned char>(c) < 0x80;
         });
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
