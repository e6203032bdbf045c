#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/model/detail/names.hpp>
#include <cpa/model/detail/variables.hpp>
#include <cpa/model/ids.hpp>

namespace cpa::detail {

/// A value of each variable for each state.
struct Valuations {
  Variables variables;
  std::vector<PackedWord> words;

  [[nodiscard]] const PackedWord* operator[](StateId state) const {
    return words.data() + std::size_t{state} * variables.packing().width();
  }
};

/// The valuations of `count` states that each have a `part_state(state, part)` in every part.
/// Nothing if a part is null, or if two have a variable of the same name.
template <class PartState>
std::optional<Valuations> joined(const std::vector<const Valuations*>& parts, Index count,
                                 const PartState& part_state) {
  Valuations all;
  NamePool names;
  for (const Valuations* const part : parts) {
    if (part == nullptr) return std::nullopt;
    for (Index number = 0; number < part->variables.size(); ++number) {
      if (names.intern(part->variables[number].name) != all.variables.size()) return std::nullopt;
      all.variables.add(part->variables[number]);
    }
  }
  const std::size_t width = all.variables.packing().width();
  all.words.resize(count * width);
  for (StateId state = 0; state < count; ++state) {
    Index next = 0;
    for (Index part = 0; part < parts.size(); ++part) {
      const Variables& own = parts[part]->variables;
      const PackedWord* const values = (*parts[part])[part_state(state, part)];
      for (Index number = 0; number < own.size(); ++number) {
        all.variables.set(&all.words[state * width], next++, own.get(values, number));
      }
    }
  }
  return all;
}

/// What the states of an automaton are called: their numbers, or a text each, or their valuations,
/// which are spelt out only on demand. Copies share the valuations.
class StateNames {
 public:
  StateNames() = default;
  StateNames(std::vector<std::string> texts) : texts_(std::move(texts)) {}
  explicit StateNames(Valuations valuations)
      : valuations_(std::make_shared<const Valuations>(std::move(valuations))) {}

  /// Whether states go by their numbers.
  [[nodiscard]] bool empty() const { return texts_.empty() && !valuations_; }
  /// Null unless the names are valuations.
  [[nodiscard]] const Valuations* valuations() const { return valuations_.get(); }

  [[nodiscard]] std::string operator[](StateId state) const {
    if (valuations_) return valuations_->variables.name_of((*valuations_)[state]);
    return texts_.empty() ? std::to_string(state) : texts_[state];
  }

  /// The names of these states, for an automaton that has them in this order. Numbers become texts.
  [[nodiscard]] StateNames of(std::span<const StateId> states) const {
    if (!valuations_) {
      std::vector<std::string> texts;
      texts.reserve(states.size());
      for (const StateId state : states) texts.push_back((*this)[state]);
      return texts;
    }
    Valuations part{valuations_->variables, {}};
    part.words.reserve(states.size() * part.variables.packing().width());
    for (const StateId state : states) {
      part.words.insert(part.words.end(), (*valuations_)[state], (*valuations_)[state + 1]);
    }
    return StateNames(std::move(part));
  }

  /// The state below `count` with this name, or `no_state`. Takes linear time.
  [[nodiscard]] StateId find(std::string_view name, std::size_t count) const {
    const auto packed = valuations_ ? valuations_->variables.parse(name) : std::nullopt;
    if (valuations_ && !packed) return no_state;
    for (StateId state = 0; state < count; ++state) {
      if (packed ? std::equal(packed->begin(), packed->end(), (*valuations_)[state])
                 : (*this)[state] == name) {
        return state;
      }
    }
    return no_state;
  }

  /// Says why `find` has failed.
  [[noreturn]] void refuse(std::string_view name, std::size_t count) const {
    if (valuations_) {
      const bool is_valuation = valuations_->variables.parse(name).has_value();
      throw InvalidArgument(
          "unknown state '" + std::string(name) + "'; " +
          (is_valuation ? "the model does not reach it"
                        : "a state gives each variable a value in its range, as in " + (*this)[0]));
    }
    std::vector<std::string> names;
    names.reserve(count);
    for (StateId state = 0; state < count; ++state) names.push_back((*this)[state]);
    refuse_unknown("state", name, names);
  }

 private:
  std::vector<std::string> texts_;
  std::shared_ptr<const Valuations> valuations_;
};

}  // namespace cpa::detail
