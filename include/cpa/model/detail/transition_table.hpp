#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include <cpa/model/ids.hpp>
#include <cpa/number/detail/value_pool.hpp>
#include <cpa/support/id_range.hpp>

namespace cpa::detail {

/// A vector of costs, one for each structure. Equal vectors have equal ids.
using CostId = Index;
inline constexpr CostId no_cost = 0;

struct StoredBranch {
  StateId target;
  ValueId probability;
  friend bool operator==(const StoredBranch&, const StoredBranch&) = default;
};

/// Transitions in flat arrays, grouped by source. A transition's targets are distinct and ascend.
struct TransitionTable {
  std::vector<TransitionId> first_transition{0};  // by state, and one past the last
  std::vector<ActionId> action;                   // by transition
  std::vector<CostId> cost;                       // by transition
  std::vector<Index> first_branch{0};             // by transition, and one past the last
  std::vector<StoredBranch> all_branches;

  [[nodiscard]] Index state_count() const { return size_of(first_transition) - 1; }
  [[nodiscard]] Index transition_count() const { return size_of(action); }
  [[nodiscard]] IdRange<> states() const { return {0, state_count()}; }
  [[nodiscard]] IdRange<> transitions(StateId state) const {
    return {first_transition[state], first_transition[state + 1]};
  }
  [[nodiscard, gnu::always_inline]] std::span<const StoredBranch> branches(
      TransitionId transition) const {
    return {all_branches.data() + first_branch[transition],
            all_branches.data() + first_branch[transition + 1]};
  }
  /// The branches of all the state's transitions.
  [[nodiscard, gnu::always_inline]] std::span<const StoredBranch> branches_from(
      StateId state) const {
    return {all_branches.data() + first_branch[first_transition[state]],
            all_branches.data() + first_branch[first_transition[state + 1]]};
  }
  [[nodiscard]] StateId source(TransitionId transition) const {
    const auto after =
        std::upper_bound(first_transition.begin(), first_transition.end(), transition);
    return static_cast<StateId>(after - first_transition.begin() - 1);
  }

  /// A state's branches are three dependent loads away. Each is started a few states early.
  [[gnu::always_inline]] void prefetch(std::span<const StateId> coming) const {
    if (coming.size() <= 24) return;
    __builtin_prefetch(&first_transition[coming[24]]);
    __builtin_prefetch(&first_branch[first_transition[coming[16]]]);
    __builtin_prefetch(branches_from(coming[8]).data());
  }

  void reserve(std::size_t states, std::size_t transitions, std::size_t branches) {
    first_transition.reserve(states + 1);
    action.reserve(transitions);
    cost.reserve(transitions);
    first_branch.reserve(transitions + 1);
    all_branches.reserve(branches);
  }
  /// Makes a transition of the branches that were appended since the last one.
  void close_transition(ActionId its_action, CostId its_cost) {
    action.push_back(its_action);
    cost.push_back(its_cost);
    first_branch.push_back(size_of(all_branches));
  }
  /// Copies a transition of another table. `image` must keep the order of its targets.
  template <class Image>
  void append(const TransitionTable& other, TransitionId transition, const Image& image) {
    for (const auto& [target, probability] : other.branches(transition)) {
      all_branches.push_back({image(target), probability});
    }
    close_transition(other.action[transition], other.cost[transition]);
  }
  /// Makes a state of the transitions that were closed since the last one.
  void close_state() { first_transition.push_back(transition_count()); }
};

/// Keeps only the cost structures at these positions.
template <class Positions>
void project_costs(TransitionTable& table, SequencePool& costs, const Positions& structures) {
  SequencePool projected;
  std::vector<CostId> image;
  std::vector<ValueId> row;
  for (const CostId cost : ids_below(costs.size())) {
    row.clear();
    for (const auto structure : structures) row.push_back(costs[cost][structure]);
    image.push_back(projected.intern(row));
  }
  for (CostId& cost : table.cost) cost = image[cost];
  costs = std::move(projected);
}

/// Sorts the branches from `first` on by target, adds up repeated targets and drops zeros.
template <Scalar Number>
void merge_stored_branches(std::vector<StoredBranch>& branches, std::size_t first,
                           ValuePool<Number>& values) {
  if (branches.size() == first + 1) return;
  std::sort(branches.begin() + static_cast<std::ptrdiff_t>(first), branches.end(),
            [](StoredBranch a, StoredBranch b) { return a.target < b.target; });
  std::size_t kept = first;
  for (std::size_t next = first; next < branches.size();) {
    StoredBranch merged = branches[next++];
    if (next < branches.size() && branches[next].target == merged.target) {
      Number sum = values[merged.probability];
      for (; next < branches.size() && branches[next].target == merged.target; ++next) {
        sum += values[branches[next].probability];
      }
      merged.probability = values.intern(std::move(sum));
    }
    if (merged.probability != zero_value) branches[kept++] = merged;
  }
  branches.resize(kept);
}

}  // namespace cpa::detail
