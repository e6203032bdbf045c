#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// The structure that process algebras see in the name of an action. mCRL2 writes arguments as in
// "put(1, true)", and simultaneous actions as the multi-action "log(1)|send(2)". CADP writes a gate
// with offers, as in "PUT !1 !TRUE".

namespace cpa::detail {

inline std::string_view without_spaces(std::string_view text) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  while (text.ends_with(' ')) text.remove_suffix(1);
  return text;
}

/// The parts of a multi-action. Any other name, such as one with offers, is its own only part.
inline std::vector<std::string_view> multi_action_parts(std::string_view name) {
  std::vector<std::string_view> parts;
  std::ptrdiff_t depth = 0;
  std::size_t start = 0;
  for (std::size_t at = 0; at <= name.size(); ++at) {
    if (at == name.size() || (name[at] == '|' && depth == 0)) {
      if (at == start) return {name};
      parts.push_back(name.substr(start, at - start));
      start = at + 1;
    } else if (name[at] == '(' || name[at] == ')') {
      depth += name[at] == '(' ? 1 : -1;
    } else if (depth == 0 && name.substr(at).starts_with(" !")) {
      return {name};
    }
  }
  return depth == 0 ? parts : std::vector{name};
}

inline std::string joined_multi_action(const std::vector<std::string_view>& parts) {
  std::string name(parts.front());
  for (std::size_t i = 1; i < parts.size(); ++i) (name += '|') += parts[i];
  return name;
}

/// To mCRL2, "b|a" and "a|b" are one multi-action. This gives the one with its parts in order.
inline std::string sorted_multi_action(std::string_view name) {
  std::vector<std::string_view> parts = multi_action_parts(name);
  std::sort(parts.begin(), parts.end());
  return joined_multi_action(parts);
}

/// What stands before the arguments or offers of a part, or else all of it.
inline std::string_view gate_of(std::string_view part) {
  part = without_spaces(part);
  const std::size_t end = part.find_first_of("(!?");
  if (end == 0 || end >= part.size() - 1 || (part[end] == '(' && part.back() != ')')) return part;
  return without_spaces(part.substr(0, end));
}

/// Whether hiding `gate` hides this part.
inline bool is_on_gate(std::string_view part, std::string_view gate) {
  part = without_spaces(part);
  if (!part.starts_with(gate)) return false;
  const bool with_arguments = part.substr(gate.size()).starts_with('(') && part.ends_with(')');
  return part == gate || with_arguments || gate_of(part) == gate;
}

/// What is left of an action once these gates are hidden: nothing if it becomes internal.
inline std::optional<std::string> visible_remainder(const std::string& action,
                                                    const std::vector<std::string>& gates) {
  std::vector<std::string_view> parts = multi_action_parts(action);
  const std::size_t count = parts.size();
  for (const std::string& gate : gates) {
    if (gate == action || (count > 1 && sorted_multi_action(gate) == sorted_multi_action(action)))
      return std::nullopt;
    std::erase_if(parts, [&](std::string_view part) { return is_on_gate(part, gate); });
  }
  if (parts.empty()) return std::nullopt;
  return parts.size() == count ? action : std::string(without_spaces(joined_multi_action(parts)));
}

}  // namespace cpa::detail
