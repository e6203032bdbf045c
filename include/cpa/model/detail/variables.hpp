#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include <cpa/model/detail/packed_table.hpp>

namespace cpa::detail {

struct Variable {
  std::string name;
  bool is_boolean = false;
  std::int32_t low = 0;
  std::int32_t high = 0;

  /// The distance of a value from `low`, which is what a packed state holds.
  [[nodiscard]] std::uint32_t offset(std::int64_t value) const {
    return static_cast<std::uint32_t>(value - low);
  }
  [[nodiscard]] std::string text(std::int32_t value) const {
    if (is_boolean) return value != 0 ? "true" : "false";
    return std::to_string(value);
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

  [[nodiscard]] std::int32_t get(const Word* state, Index number) const {
    return static_cast<std::int32_t>(static_cast<std::int64_t>(packing_[number].get(state)) +
                                     variables_[number].low);
  }
  /// `value` must be in the variable's range.
  void set(Word* state, Index number, std::int64_t value) const {
    packing_[number].set(state, variables_[number].offset(value));
  }

  /// As in "(s=5,done=false)".
  [[nodiscard]] std::string name_of(const Word* state) const {
    std::string name = "(";
    for (Index number = 0; number < size(); ++number) {
      if (number > 0) name += ',';
      name += variables_[number].name;
      name += '=';
      name += variables_[number].text(get(state, number));
    }
    return name + ')';
  }

 private:
  std::vector<Variable> variables_;
  Packing packing_;
};

}  // namespace cpa::detail
