#pragma once

#include <cpa/bisim/options.hpp>
#include <cpa/lp/problem.hpp>
#include <cpa/transition/detail/negative_costs.hpp>

namespace cpa::detail {

inline lp::Sense cost_sense(Costs costs) {
  return costs == Costs::preserve ? lp::Sense::equal : lp::Sense::at_most;
}

template <Scalar Number>
bool meets(const Number& defender_cost, Costs costs, const Number& challenger_cost) {
  return costs == Costs::preserve ? same(defender_cost, challenger_cost)
                                  : !below(challenger_cost, defender_cost);
}

inline void require_equivalence(const Options& options) {
  if (!is_equivalence(options.costs)) {
    throw InvalidArgument("'" + to_string(options.costs) +
                          "' is directed, so it has no quotient; use ignore, preserve or cheapest");
  }
}

/// Throws unless the relation exists and suits the costs. Negative ones have a meaning only where
/// one step must be matched at the same cost. Without `all_states`, only the reachable ones count.
template <Scalar Number>
void require_costs_for(const Automaton<Number>& automaton, Step step, Costs costs,
                       bool all_states = false) {
  if (step == Step::weak_div && costs == Costs::minor) {
    throw InvalidArgument("'minor' is not defined for weak-div; use amortised or stepwise");
  }
  if (step == Step::branching && costs != Costs::ignore && costs != Costs::preserve) {
    throw InvalidArgument("'" + to_string(costs) +
                          "' is not defined for branching; use ignore or preserve, or another "
                          "relation such as weak-div");
  }
  const bool is_one_step = step == Step::strong || step == Step::strong_prob;
  if (costs == Costs::ignore || (costs == Costs::preserve && is_one_step)) return;
  for (const Index structure : ids_below(automaton.structures().size())) {
    refuse_negative_costs(automaton, structure, all_states ? nullptr : &automaton.initial(),
                          to_string(step) + '/' + to_string(costs) +
                              " needs costs that are not negative. The relations strong and "
                              "strong-prob accept them with preserve, and all do with ignore");
  }
}

}  // namespace cpa::detail
