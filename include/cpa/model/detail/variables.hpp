#pragma once

#include <algorithm>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/model/detail/packed_table.hpp>

namespace cpa::detail {

struct Variable {
  std::string name;
  bool is_boolean = false;
  std::int32_t low = 0;
  std::int32_t high = 0;

  [[nodiscard]] bool admits(std::int64_t value) const { return value >= low && value <= high; }
  /// The distance of a value from `low`, which is what a packed state holds.
  [[nodiscard]] std::uint32_t offset(std::int64_t value) const {
    return static_cast<std::uint32_t>(value - low);
  }
  [[nodiscard]] std::string text(std::int32_t value) const {
    if (is_boolean) return value != 0 ? "true" : "false";
    return std::to_string(value);
  }
  /// The inverse of `text`, for values in range.
  [[nodiscard]] std::optional<std::int32_t> value_of(std::string_view its_text) const {
    std::int32_t value = its_text == "true" ? 1 : 0;
    std::from_chars(its_text.data(), its_text.data() + its_text.size(), value);
    return admits(value) && text(value) == its_text ? std::optional(value) : std::nullopt;
  }
};

/// The variables of a model, and how a valuation of them is packed into words.
class Variables {
 public:
  void add(Variable variable) {
    packing_.add(variable.offset(variable.high));
    variables_.push_back(std::move(variable));
  }

  [[nodiscard]] Index size() const { return size_of(variables_); }
  [[nodiscard]] const Variable& operator[](Index number) const { return variables_[number]; }
  [[nodiscard]] const Packing& packing() const { return packing_; }

  [[nodiscard]] std::int32_t get(const PackedWord* state, Index number) const {
    return static_cast<std::int32_t>(static_cast<std::int64_t>(packing_[number].get(state)) +
                                     variables_[number].low);
  }
  /// `value` must be in the variable's range.
  void set(PackedWord* state, Index number, std::int64_t value) const {
    packing_[number].set(state, variables_[number].offset(value));
  }

  /// As in "(s,done)".
  [[nodiscard]] std::string names() const { return tuple(true, nullptr); }
  /// As in "(5,false)".
  [[nodiscard]] std::string values_of(const PackedWord* state) const { return tuple(false, state); }
  /// As in "(s=5,done=false)".
  [[nodiscard]] std::string name_of(const PackedWord* state) const { return tuple(true, state); }

  /// The inverse of `name_of`. Blanks, the brackets and the order of the variables do not matter.
  [[nodiscard]] std::optional<std::vector<PackedWord>> parse(std::string_view name) const {
    std::string list = ',' + std::string(name) + ',';
    std::erase_if(list, [](char c) { return c == ' ' || c == '(' || c == ')'; });
    if (std::cmp_not_equal(std::count(list.begin(), list.end(), ','), std::max(size(), 1U) + 1)) {
      return std::nullopt;
    }
    std::vector<PackedWord> state(packing_.width());
    for (Index number = 0; number < size(); ++number) {
      const std::string key = ',' + variables_[number].name + '=';
      const std::size_t start = list.find(key);
      if (start == std::string::npos) return std::nullopt;
      const std::string_view rest = std::string_view(list).substr(start + key.size());
      const auto value = variables_[number].value_of(rest.substr(0, rest.find(',')));
      if (!value) return std::nullopt;
      set(state.data(), number, *value);
    }
    return state;
  }

 private:
  [[nodiscard]] std::string tuple(bool with_names, const PackedWord* state) const {
    std::string text = "(";
    text.reserve(8 * std::size_t{size()});
    for (Index number = 0; number < size(); ++number) {
      if (number > 0) text += ',';
      if (with_names) text += variables_[number].name;
      if (with_names && state != nullptr) text += '=';
      if (state != nullptr) text += variables_[number].text(get(state, number));
    }
    text += ')';
    return text;
  }

  std::vector<Variable> variables_;
  Packing packing_;
};

}  // namespace cpa::detail
