#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <cpa/model/automaton.hpp>
#include <cpa/model/detail/composer.hpp>
#include <cpa/model/generator.hpp>
#include <cpa/support/control.hpp>

namespace cpa {

/// The paper's test: neither automaton has an action that is internal to the other. `tau` never
/// conflicts.
template <Scalar Number>
bool compatible(const Automaton<Number>& left, const Automaton<Number>& right) {
  return detail::incompatibility<Number>({&left, &right}).empty();
}

/// The reachable part of the parallel composition. Throws `InvalidArgument` unless the parts are
/// compatible, and `Stopped` if `control` asks.
///
/// All parts that have an external action take it together. Labels are united, initial
/// distributions multiply, and cost structures pair up by name. A transition costs
/// f(...f(f(c1, c2), c3)..., cn), where a part that stays still or lacks the structure gives 0.
/// States are named like "(idle,h0)" if there are at most 100,000, and else go by number.
/// Those of PRISM programs that share no variable are named by their joint valuations.
template <Scalar Number, CostGenerator<Number> Generator = Sum>
Automaton<Number> compose(const std::vector<Automaton<Number>>& parts,
                          const Generator& generator = {}, const Control& control = {}) {
  return detail::product_of<Number>(detail::list_parts(parts), std::cref(generator), control);
}

template <Scalar Number, CostGenerator<Number> Generator = Sum>
Automaton<Number> compose(const Automaton<Number>& left, const Automaton<Number>& right,
                          const Generator& generator = {}, const Control& control = {}) {
  return detail::product_of<Number>({&left, &right}, std::cref(generator), control);
}

/// A parallel composition that knows where its states and transitions come from.
template <Scalar Number = Rational>
class Product {
 public:
  template <CostGenerator<Number> Generator = Sum>
  explicit Product(std::vector<Automaton<Number>> parts, const Generator& generator = {},
                   const Control& control = {})
      : parts_(std::move(parts)),
        automaton_(detail::product_of<Number>(detail::list_parts(parts_), std::cref(generator),
                                              control, &origins_)) {}

  /// The same automaton as `compose` gives.
  [[nodiscard]] const Automaton<Number>& automaton() const { return automaton_; }
  [[nodiscard]] const std::vector<Automaton<Number>>& parts() const { return parts_; }

  /// The state made of one state of each part. Throws `InvalidArgument` if it is not reachable.
  [[nodiscard]] StateId state(const std::vector<StateId>& part_states) const {
    if (part_states.size() != parts_.size()) {
      throw InvalidArgument(std::to_string(part_states.size()) + " states are given for " +
                            std::to_string(parts_.size()) + " parts");
    }
    auto key = origins_.tuples.blank();
    for (std::size_t part = 0; part < parts_.size(); ++part) {
      if (part_states[part] >= parts_[part].state_count()) {
        throw InvalidArgument("unknown state " + std::to_string(part_states[part]) + " of model " +
                              std::to_string(part + 1));
      }
      origins_.tuples.set(key, part, part_states[part]);
    }
    const StateId found = origins_.tuples.find(key);
    if (found != no_state) return found;
    std::vector<std::string> names;
    names.reserve(parts_.size());
    for (const auto& part : parts_) names.push_back(part.state_name(part_states[names.size()]));
    throw InvalidArgument("the product does not reach the state (" + detail::list_names(names) +
                          ")");
  }

  [[nodiscard]] StateId part_state(StateId state, std::size_t part) const {
    return origins_.tuples.get(state, part);
  }

  /// What a part does in a transition of the product; nothing if it stays still.
  [[nodiscard]] std::optional<TransitionId> part_transition(TransitionId transition,
                                                            std::size_t part) const {
    const TransitionId origin = origins_.transitions[transition * parts_.size() + part];
    return origin == detail::no_index ? std::nullopt : std::optional(origin);
  }

 private:
  std::vector<Automaton<Number>> parts_;
  detail::ProductOrigins origins_;
  Automaton<Number> automaton_;
};

}  // namespace cpa
