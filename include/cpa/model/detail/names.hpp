#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <numeric>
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

inline std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

/// The least number of letters to insert, delete, replace or swap with a neighbour.
inline std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> above = row;
  std::vector<std::size_t> two_above = row;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    two_above.swap(above);
    above.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] =
          std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], two_above[j - 2] + 1);
      }
    }
  }
  return row.back();
}

/// "; did you mean 'x'?" for the known name that is fewest slips from `name`, if any is near.
inline std::string suggestion(std::string_view name, const std::vector<std::string>& known) {
  constexpr std::size_t longest = 200;
  if (name.size() > longest) return "";
  const std::string asked = lower_case(name);
  std::size_t too_far = name.size() < 3 ? 1 : (name.size() < 8 ? 2 : 3);
  std::string text;
  for (const std::string& candidate : known) {
    if (candidate.size() >= name.size() + too_far || candidate == name) continue;
    const std::size_t distance = edit_distance(asked, lower_case(candidate));
    if (distance >= too_far) continue;
    too_far = distance;
    text = "; did you mean '" + candidate + "'?";
  }
  return text;
}

/// `unlisted` are further names that would have been right.
[[noreturn]] inline void refuse_unknown(const std::string& kind, std::string_view name,
                                        const std::vector<std::string>& known,
                                        const std::vector<std::string>& unlisted = {}) {
  const std::string near = suggestion(name, known);
  throw InvalidArgument("unknown " + kind + " '" + std::string(name) + "'; the " + kind +
                        "s are: " + list_names(known) +
                        (near.empty() ? suggestion(name, unlisted) : near));
}

}  // namespace cpa::detail
