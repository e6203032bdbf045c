#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include <cpa/graph/adjacency.hpp>
#include <cpa/model/detail/transition_table.hpp>
#include <cpa/model/partition.hpp>

namespace cpa::detail {

/// The inert transitions: internal, free, and wholly within their block. Loops are left out, since
/// they are the form Δ. A state without any is a *bottom* state.
///
/// Each has one target as its *guide*, and guides form no cycle. So they order the states of a
/// block, bottom states first, though the branches may go round. Such guides exist exactly if the
/// inert transitions have no end component, and they stay valid as transitions cease to be inert.
class InertGraph {
 public:
  /// It refers to `blocks`, which go by state.
  template <class IsFreeInternal>
  InertGraph(const TransitionTable& table, const std::vector<BlockId>& blocks,
             const IsFreeInternal& is_free_internal)
      : table_(table), blocks_(blocks), inert_count_(table_.state_count()) {
    edges_.reserve(table_.transition_count());
    for (const StateId state : table_.states()) {
      for (const TransitionId step : table_.transitions(state)) {
        edges_.push_back({state});
        const auto branches = table_.branches(step);
        const bool is_loop = branches.size() == 1 && branches[0].target == state;
        if (is_free_internal(step) && !is_loop && stays(step)) {
          edges_[step].guide = unguided;
          ++inert_count_[state];
          ++count_;
        }
      }
    }
    into_ = Adjacency(table_.state_count(), [&](auto add) {
      for (const TransitionId step : ids_below(edges_.size())) {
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

  [[nodiscard]] bool any() const { return count_ > 0; }
  [[nodiscard]] bool is_inert(TransitionId step) const { return edges_[step].guide != not_inert; }
  [[nodiscard]] bool is_guided(TransitionId step) const { return edges_[step].guide < unguided; }
  [[nodiscard]] bool has_end_components() const {
    return std::any_of(edges_.begin(), edges_.end(),
                       [](Edge edge) { return edge.guide == unguided; });
  }
  [[nodiscard]] StateId guide(TransitionId step) const { return edges_[step].guide; }
  [[nodiscard]] Index inert_count(StateId state) const { return inert_count_[state]; }
  [[nodiscard]] bool is_bottom(StateId state) const { return inert_count_[state] == 0; }
  [[nodiscard]] bool share_block(StateId a, StateId b) const { return blocks_[a] == blocks_[b]; }
  [[nodiscard]] bool may_be_entered(StateId state) const { return !into_[state].empty(); }

  /// Calls `visit(source, transition)` for the inert transitions into a state. Returns its work.
  template <class Visit>
  std::size_t for_each_into(StateId state, const Visit& visit) const {
    for (const TransitionId step : into_[state]) {
      if (is_inert(step) && share_block(edges_[step].source, state))
        visit(edges_[step].source, step);
    }
    return into_[state].size();
  }

  void prefetch(StateId state) const {
    __builtin_prefetch(&blocks_[state]);
    __builtin_prefetch(&inert_count_[state]);
  }
  /// The sources are four dependent loads away. Each is started a few states early, and the last
  /// by `prefetch_source`.
  template <class Prefetch>
  [[gnu::always_inline]] void prefetch_into(std::span<const StateId> coming,
                                            const Prefetch& prefetch_source) const {
    if (coming.size() <= 16) return;
    into_.prefetch(coming[16]);
    __builtin_prefetch(into_[coming[12]].data());
    for (const TransitionId step : into_[coming[8]]) __builtin_prefetch(&edges_[step]);
    for (const TransitionId step : into_[coming[4]]) {
      const StateId source = edges_[step].source;
      prefetch(source);
      prefetch_source(source);
    }
  }
  /// The same for their own transitions.
  [[gnu::always_inline]] void prefetch_from(std::span<const StateId> coming) const {
    table_.prefetch(coming);
    if (coming.size() > 8) __builtin_prefetch(edges_.data() + table_.first_transition[coming[8]]);
  }

  /// After a split, this must be called for a state before its block is looked at.
  void refresh(StateId state) {
    if (is_bottom(state)) return;
    for (const TransitionId step : table_.transitions(state)) {
      if (is_inert(step) && !stays(step)) cut(step);
    }
  }
  /// For an inert transition that has ceased to be so.
  void cut(TransitionId step) {
    edges_[step].guide = not_inert;
    --inert_count_[edges_[step].source];
    --count_;
  }

  /// Chooses the guides of a whole block anew. All states that can be are guided to the `anchor`,
  /// if there is one, though that closes cycles through it. The bottom states that wait anyway get
  /// the most of the rest.
  template <class IsWaiting>
  void guide_again(std::span<const StateId> members, StateId anchor, const IsWaiting& is_waiting) {
    std::vector<StateId> bottoms;
    for (const StateId state : members) {
      if (is_bottom(state)) bottoms.push_back(state);
      for (const TransitionId step : table_.transitions(state)) {
        if (is_inert(step)) edges_[step].guide = unguided;
      }
    }
    std::partition(bottoms.begin(), bottoms.end(), is_waiting);
    if (anchor != no_state) bottoms.insert(bottoms.begin(), anchor);
    guide_towards(bottoms);
  }

 private:
  static constexpr StateId not_inert = no_state;
  static constexpr StateId unguided = no_state - 1;
  struct Edge {
    StateId source;
    StateId guide = not_inert;
  };

  [[nodiscard]] bool stays(TransitionId step) const {
    const auto branches = table_.branches(step);
    return std::all_of(branches.begin(), branches.end(), [&](StoredBranch branch) {
      return blocks_[branch.target] == blocks_[edges_[step].source];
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
        prefetch_into(std::span(ready).subspan(next), [](StateId) {});
        const StateId target = ready[next];
        for_each_into(target, [&](StateId source, TransitionId step) {
          if (edges_[step].guide != unguided) return;
          edges_[step].guide = target;
          counted.push_back(source);
          if (--inert_count_[source] == 0) ready.push_back(source);
        });
      }
    }
    for (const StateId state : counted) ++inert_count_[state];
  }

  const TransitionTable& table_;
  const std::vector<BlockId>& blocks_;
  std::vector<Edge> edges_;         // by transition
  std::vector<Index> inert_count_;  // by state
  Index count_ = 0;
  Adjacency into_;  // by state: the transitions into it that were inert at first
};

}  // namespace cpa::detail
