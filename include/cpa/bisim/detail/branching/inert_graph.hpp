#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include <cpa/bisim/detail/core/observed.hpp>
#include <cpa/bisim/detail/strong/round_refinement.hpp>
#include <cpa/graph/adjacency.hpp>

namespace cpa::detail {

/// The inert transitions: internal, free, and wholly within their block. Loops are left out, since
/// they are the form Δ. A state without any is a *bottom* state.
///
/// Each has one target as its *guide*, and guides form no cycle. So they order the states of a
/// block, bottom states first, though the branches may go round. Such guides exist exactly if the
/// inert transitions have no end component, and they stay valid as transitions cease to be inert.
class InertGraph {
 public:
  template <Scalar Number>
  InertGraph(const Observed<Number>& model, const RoundRefinement& blocks)
      : table_(model.table),
        blocks_(blocks),
        guide_(table_.transition_count(), not_inert),
        inert_count_(table_.state_count()) {
    source_.reserve(table_.transition_count());
    for (const StateId state : table_.states()) {
      for (const TransitionId step : table_.transitions(state)) {
        source_.push_back(state);
        const auto branches = table_.branches(step);
        const bool is_loop = branches.size() == 1 && branches[0].target == state;
        if (model.action(step) == tau && model.cost(step) == no_cost && !is_loop && stays(step)) {
          guide_[step] = unguided;
          ++inert_count_[state];
        }
      }
    }
    into_ = Adjacency(table_.state_count(), [&](auto add) {
      for (const TransitionId step : ids_below(guide_.size())) {
        if (!is_inert(step)) continue;
        for (const StoredBranch branch : table_.branches(step)) add(branch.target, step);
      }
    });
    std::vector<StateId> bottoms;
    for (const StateId state : table_.states()) {
      if (is_bottom(state) && may_be_entered(state)) bottoms.push_back(state);
    }
    guide_towards(bottoms);
  }

  [[nodiscard]] bool is_inert(TransitionId step) const { return guide_[step] != not_inert; }
  [[nodiscard]] bool is_guided(TransitionId step) const { return guide_[step] < unguided; }
  [[nodiscard]] bool has_end_components() const {
    return std::find(guide_.begin(), guide_.end(), unguided) != guide_.end();
  }
  [[nodiscard]] StateId guide(TransitionId step) const { return guide_[step]; }
  [[nodiscard]] Index inert_count(StateId state) const { return inert_count_[state]; }
  [[nodiscard]] bool is_bottom(StateId state) const { return inert_count_[state] == 0; }
  [[nodiscard]] bool may_be_entered(StateId state) const { return !into_[state].empty(); }

  /// Calls `visit(source, transition)` for the inert transitions into a state. Returns its work.
  template <class Visit>
  std::size_t for_each_into(StateId state, const Visit& visit) const {
    for (const TransitionId step : into_[state]) {
      if (is_inert(step) && blocks_(source_[step]) == blocks_(state)) visit(source_[step], step);
    }
    return into_[state].size();
  }

  /// After a split, this must be called for a state before its block is looked at.
  void refresh(StateId state) {
    if (is_bottom(state)) return;
    for (const TransitionId step : table_.transitions(state)) {
      if (!is_inert(step) || stays(step)) continue;
      guide_[step] = not_inert;
      --inert_count_[state];
    }
  }

  /// Chooses the guides of a whole block anew. The earlier a bottom state is among the `members`,
  /// the more states are guided to it.
  void guide_again(std::span<const StateId> members) {
    std::vector<StateId> bottoms;
    for (const StateId state : members) {
      if (is_bottom(state)) bottoms.push_back(state);
      for (const TransitionId step : table_.transitions(state)) {
        if (is_inert(step)) guide_[step] = unguided;
      }
    }
    guide_towards(bottoms);
  }

 private:
  static constexpr StateId not_inert = no_state;
  static constexpr StateId unguided = no_state - 1;

  [[nodiscard]] bool stays(TransitionId step) const {
    const auto branches = table_.branches(step);
    return std::all_of(branches.begin(), branches.end(), [&](StoredBranch branch) {
      return blocks_(branch.target) == blocks_(source_[step]);
    });
  }

  /// A state may guide others once all its own transitions are guided. Meanwhile its count is of
  /// those that are not.
  void guide_towards(std::span<const StateId> bottoms) {
    std::vector<StateId> ready;
    std::vector<StateId> counted;
    for (const StateId bottom : bottoms) {
      ready.assign(1, bottom);
      for (std::size_t next = 0; next < ready.size(); ++next) {
        const StateId target = ready[next];
        for_each_into(target, [&](StateId source, TransitionId step) {
          if (guide_[step] != unguided) return;
          guide_[step] = target;
          counted.push_back(source);
          if (--inert_count_[source] == 0) ready.push_back(source);
        });
      }
    }
    for (const StateId state : counted) ++inert_count_[state];
  }

  const TransitionTable& table_;
  const RoundRefinement& blocks_;
  std::vector<StateId> guide_;      // by transition
  std::vector<StateId> source_;     // by transition
  std::vector<Index> inert_count_;  // by state
  Adjacency into_;                  // by state: the transitions into it that were inert at first
};

}  // namespace cpa::detail
