#pragma once

#include <algorithm>
#include <vector>

#include <cpa/evidence/detail/checker/answers.hpp>

// The rules by which a proof may go on in a quotient.

namespace cpa::detail::checker {

/// Within each set, every state reaches every other by free internal steps that stay in the set.
inline void check_cycles(const Rules& rules, const std::vector<Index>& cycles) {
  require(cycles.size() == rules.model.state_count(), "the cycles do not cover the states");
  const PhaseGraph silent(
      rules.model, every_state(rules.model), tau, [&](TransitionId step, Node from) {
        return rules.is_silent(step, [&](StateId to) { return cycles[to] == cycles[from.first]; });
      });
  std::vector<bool> reached(cycles.size());
  std::vector<bool> reaching(cycles.size());
  for (const std::vector<StateId>& cycle : Partition(cycles).blocks()) {
    require(silent.mark_reached(cycle[0], reached).size() == cycle.size() &&
                silent.mark_reaching(cycle[0], reaching).size() == cycle.size(),
            "the states of a cycle do not reach each other for free");
  }
}

/// What the blocks of a merge must be a bisimulation for, in a proof under `rules`.
inline Rules rules_to_merge(Rules rules, Step step) {
  const bool own_allowed = rules.has_silent_steps() && rules.costs != Costs::minor;
  require(step == Step::strong || (step == rules.step && own_allowed),
          "such a merge does not keep this relation");
  rules.step = step;
  if (step == Step::strong) rules.costs = Costs::preserve;
  if (!is_equivalence(rules.costs)) rules.costs = Costs::cheapest;
  return rules;
}

inline View check_merge(const View& view, const Rules& rules, const Merge& merge) {
  const Rules own = rules_to_merge(rules, merge.step);
  require(merge.blocks.empty() || merge.cycles.empty(), "a merge has both blocks and cycles");
  if (merge.blocks.empty()) {
    require(merge.step != Step::branching, "a merge for branching has no blocks");
    check_cycles(own, merge.cycles);
  } else {
    check_bisimulation(own, merge.blocks, merge.answers);
  }
  return merged(view, merge, rules);
}

}  // namespace cpa::detail::checker
