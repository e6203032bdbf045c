#pragma once

#include <concepts>
#include <string>
#include <utility>
#include <vector>

#include <cpa/io/detail/common/parsed_model.hpp>
#include <cpa/model/number_cast.hpp>

// Readers and writers work on `Rational`. Other number types are converted here, at the edge.

namespace cpa::detail {

template <Scalar Number>
Automaton<Number> from_exact(Automaton<Rational>&& automaton) {
  if constexpr (std::same_as<Number, Rational>) {
    return std::move(automaton);
  } else {
    return number_cast<Number>(automaton);
  }
}

inline const Automaton<Rational>& to_exact(const Automaton<Rational>& automaton) {
  return automaton;  // NOLINT(bugprone-return-const-ref-from-parameter): used within one expression
}

/// Inexact values are taken for rounded decimals, so that each row sums to 1 exactly.
template <Scalar Number>
Automaton<Rational> to_exact(const Automaton<Number>& automaton) {
  if constexpr (is_exact<Number>) {
    return number_cast<Rational>(automaton);
  } else {
    ParsedModel parsed(Decimals::rounded, {});
    Assembler<Rational>& out = parsed.assembler();
    NumberReader& numbers = parsed.numbers();
    numbers.allow(Rational::from_double(2 * ScalarTraits<Number>::tolerance));
    parsed.count_listed_states(automaton.state_count());
    const auto add_row = [&](const auto& branches) {
      for (const Branch<Number>& branch : branches) {
        parsed.add_branch(branch.target, numbers.probability(to_string(branch.probability)));
      }
    };
    copy_alphabet(automaton, out);
    for (const Index label : ids_below(automaton.labels().size())) {
      out.label(automaton.labels()[label]);
      for (const StateId state : automaton.labelled(label)) out.add_label(label, state);
    }
    for (const auto& start : automaton.initial()) {
      add_row(start);
      parsed.close_initial();
    }
    std::vector<ValueId> costs(automaton.structures().size());
    for (const TransitionId transition : automaton.transitions()) {
      for (const Index i : ids_below(costs.size())) {
        costs[i] = numbers.cost(to_string(automaton.cost_of(transition, i)));
      }
      add_row(automaton.branches_of(transition));
      parsed.close_transition(automaton.source_of(transition), automaton.action_of(transition),
                              parsed.costs().intern(costs));
    }
    return parsed.finish(automaton.state_count(), automaton.structures(),
                         Access::data(automaton).state_names);
  }
}

}  // namespace cpa::detail
