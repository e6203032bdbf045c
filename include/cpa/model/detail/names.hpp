#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/error.hpp>
#include <cpa/support/id_table.hpp>

namespace cpa::detail {

/// Numbers distinct names as they first appear.
class NamePool {
 public:
  Index intern(std::string_view name) {
    const auto [id, added] = table_.insert(std::hash<std::string_view>()(name),
                                           [&](Index known) { return names_[known] == name; });
    if (added) names_.emplace_back(name);
    return id;
  }
  /// `no_index` if the name is not there.
  [[nodiscard]] Index find(std::string_view name) const {
    return table_.find(std::hash<std::string_view>()(name),
                       [&](Index known) { return names_[known] == name; });
  }
  [[nodiscard]] Index size() const { return table_.size(); }
  [[nodiscard]] const std::vector<std::string>& names() const& { return names_; }
  [[nodiscard]] std::vector<std::string> names() && { return std::move(names_); }

 private:
  IdTable table_;
  std::vector<std::string> names_;
};

/// The position of `name`, or `no_index`.
inline Index position_of(const std::vector<std::string>& names, std::string_view name) {
  const auto found = std::find(names.begin(), names.end(), name);
  return found == names.end() ? no_index : static_cast<Index>(found - names.begin());
}

/// "a, b, c" for a message, cut short if there are very many.
inline std::string list_names(const std::vector<std::string>& names) {
  constexpr std::size_t shown = 60;
  if (names.empty()) return "none";
  std::string text = names.front();
  for (std::size_t i = 1; i < std::min(names.size(), shown); ++i) text += ", " + names[i];
  if (names.size() > shown) text += " and " + std::to_string(names.size() - shown) + " more";
  return text;
}

[[noreturn]] inline void refuse_unknown(const std::string& kind, std::string_view name,
                                        const std::vector<std::string>& known) {
  throw InvalidArgument("unknown " + kind + " '" + std::string(name) + "'; the " + kind +
                        "s are: " + list_names(known));
}

}  // namespace cpa::detail
