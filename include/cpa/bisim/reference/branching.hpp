#pragma once

#include <algorithm>
#include <compare>
#include <map>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include <cpa/graph/adjacency.hpp>
#include <cpa/model/automaton.hpp>
#include <cpa/model/detail/label_classes.hpp>
#include <cpa/model/partition.hpp>
#include <cpa/support/monitor.hpp>

// `branching`, as it is defined. It shares nothing with the fast engine, and is its oracle.

namespace cpa::detail {

/// The forms and signatures of an automaton's states under one partition.
template <Scalar Number>
class BranchingSignatures {
 public:
  /// Numbers go by their ids, so that a tolerance enters no order.
  struct Form {
    ActionId action;
    std::map<BlockId, ValueId> mass;
    std::vector<ValueId> cost;
    friend auto operator<=>(const Form&, const Form&) = default;
  };

  BranchingSignatures(const Automaton<Number>& automaton, const Partition& blocks, bool with_costs)
      : automaton_(automaton),
        blocks_(blocks),
        structure_count_(with_costs ? automaton.structures().size() : 0) {
    for (const TransitionId step : ids_below(automaton.transition_count())) {
      forms_.push_back(form_of(step));
    }
    find_divergence();
  }

  /// The forms of all states that this one reaches by inert steps.
  [[nodiscard]] std::set<Form> signature(StateId state) const {
    std::set<Form> forms;
    for (const StateId reached : reached_from(state)) {
      for (const TransitionId step : automaton_.transitions(reached)) {
        if (const auto form = demand_of(step)) forms.insert(*form);
      }
    }
    return forms;
  }

  /// What a transition asks of the other states of its block: its form; or, if it is inert and its
  /// source can take such steps for ever, the form Δ.
  [[nodiscard]] std::optional<Form> demand_of(TransitionId step) const {
    const StateId source = automaton_.source_of(step);
    if (forms_[step] || !diverges_[source]) return forms_[step];
    return Form{tau,
                {{blocks_.block_of(source), one_value}},
                std::vector<ValueId>(structure_count_, zero_value)};
  }

  /// Whether inert steps always lead back to the state.
  [[nodiscard]] bool is_at_bottom(StateId state) const {
    const std::vector<StateId> reached = reached_from(state);
    return std::all_of(reached.begin(), reached.end(),
                       [&](StateId next) { return reached_from(next).size() == reached.size(); });
  }

 private:
  /// Nothing for an inert transition.
  std::optional<Form> form_of(TransitionId step) {
    const BlockId home = blocks_.block_of(automaton_.source_of(step));
    const ActionId action = observed(automaton_, automaton_.action_of(step));
    std::map<BlockId, Number> mass;
    for (const auto& [target, probability] : automaton_.target_of(step)) {
      mass.try_emplace(blocks_.block_of(target), 0).first->second += probability;
    }
    Number divisor(action == tau ? 0 : 1);
    if (action == tau && mass.size() == 1 && mass.contains(home)) {
      for (const Index i : ids_below(structure_count_)) divisor += automaton_.cost_of(step, i);
      if (divisor == Number(0)) return std::nullopt;
      mass[home] = divisor;  // a direction
    } else if (action == tau) {
      mass.erase(home);
      for (const auto& leaving : mass) divisor += leaving.second;
    }
    Form form{action, {}, {}};
    for (const auto& [block, p] : mass) form.mass[block] = values_.intern_near(p / divisor);
    for (const Index i : ids_below(structure_count_)) {
      const Number& cost = automaton_.cost_of(step, i);
      form.cost.push_back(
          values_.intern_near(within_range<Number>(cost / divisor, cost != Number(0))));
    }
    return form;
  }

  /// The greatest set of states each of which has an inert transition wholly inside it.
  void find_divergence() {
    diverges_.assign(automaton_.state_count(), true);
    const auto stays_inside = [&](TransitionId step) {
      bool stays = !forms_[step];
      for (const auto& branch : automaton_.branches_of(step))
        stays = stays && diverges_[branch.target];
      return stays;
    };
    for (bool has_shrunk = true; std::exchange(has_shrunk, false);) {
      for (const StateId state : automaton_.states()) {
        const auto steps = automaton_.transitions(state);
        if (!diverges_[state] || std::any_of(steps.begin(), steps.end(), stays_inside)) continue;
        diverges_[state] = false;
        has_shrunk = true;
      }
    }
  }

  [[nodiscard]] std::vector<StateId> reached_from(StateId start) const {
    const auto state_count = static_cast<Index>(automaton_.state_count());
    return breadth_first(state_count, {start}, [&](StateId state, const auto& visit) {
      for (const TransitionId step : automaton_.transitions(state)) {
        if (forms_[step]) continue;
        for (const auto& branch : automaton_.branches_of(step)) visit(branch.target);
      }
    });
  }

  const Automaton<Number>& automaton_;
  const Partition& blocks_;
  std::size_t structure_count_;
  ValuePool<Number> values_;
  std::vector<std::optional<Form>> forms_;  // by transition
  std::vector<bool> diverges_;              // by state
};

/// The coarsest stable partition: blocks of equal labels are split by signature until none splits.
template <Scalar Number>
Partition coarsest_stable_partition(const Automaton<Number>& automaton, bool with_costs,
                                    Monitor& monitor) {
  using Signature = std::set<typename BranchingSignatures<Number>::Form>;
  for (Partition blocks(label_classes(automaton));;) {
    const BranchingSignatures<Number> signatures(automaton, blocks, with_costs);
    std::map<std::pair<BlockId, Signature>, BlockId> pieces;
    std::vector<BlockId> finer;
    for (const StateId state : automaton.states()) {
      monitor.tick(blocks.block_count());
      const std::pair key(blocks.block_of(state), signatures.signature(state));
      finer.push_back(pieces.try_emplace(key, size_of(pieces)).first->second);
    }
    if (pieces.size() == blocks.block_count()) return blocks;
    blocks = Partition(std::move(finer));
  }
}

}  // namespace cpa::detail
