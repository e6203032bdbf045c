#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/branching/inert_graph.hpp>
#include <cpa/support/monitor.hpp>

namespace cpa::detail {

/// Finds the *core* of some bottom states of a block: the states whose inert steps lead to no other
/// bottom state, and only to states that fit.
///
/// The search goes backwards from the bottom states. A state is a candidate once all its guides
/// are, which every state of the core will be, and if it fits. A candidate is rejected if
/// some other branch leads out of the candidates. So that this shows early, each step backwards is
/// followed by one forwards along those branches.
class CoreSearch {
 public:
  /// A caller puts off a search that takes more than its budget, and takes cheaper ones first.
  static constexpr Work first_budget = 512;
  static constexpr Work growth = 64;

  /// How a block's guides have served since they were chosen.
  struct Guidance {
    Work wasted = 0;            // the work of searches that their results do not explain
    StateId anchor = no_state;  // as in `InertGraph::guide_again`; it may have left the block
  };

  CoreSearch(const TransitionTable& table, const InertGraph& inert)
      : table_(table),
        inert_(inert),
        nodes_(table.state_count()),
        work_for_a_state_(1 + 2 * table.all_branches.size() / table.state_count()) {}

  /// False if it would take more work than `budget`, beside a little for each bottom state.
  template <class Fits>
  [[gnu::flatten]] bool find(std::span<const StateId> bottoms, Work budget, Guidance& guidance,
                             const Fits& fits) {
    restart(bottoms, guidance.anchor);
    budget += usual_work(4 * bottoms.size());
    std::size_t next_ahead = 0;
    for (std::size_t next = 0; next < candidates_.size() && work_ <= budget; ++next) {
      prefetch(std::span(candidates_).subspan(next));
      const StateId state = candidates_[next];
      if (next >= bottoms.size()) look_ahead_from(state);
      if (next >= bottoms.size() && !is_rejected(state) && !fits(state)) {
        last_misfit_ = state;
        reject(state);
      }
      if (!is_rejected(state)) step_back_from(state);
      if (next_ahead < ahead_.size()) look_ahead_from(ahead_[next_ahead++]);
    }
    const bool is_found = work_ <= budget;
    if (is_found) conclude(bottoms.size());
    for (const StateId state : bottoms) nodes_[state] = {};
    for (const StateId state : touched_) nodes_[state] = {};
    guidance.wasted += work_ - std::min(work_, usual_work(2 * (bottoms.size() + above_.size())));
    return is_found;
  }

  /// The core that was found, without its bottom states.
  [[nodiscard]] std::span<const StateId> above() const { return above_; }
  [[nodiscard]] Work work() const { return work_; }
  /// The last candidate that did not fit, if any. No state that leads to it was in the core.
  [[nodiscard]] StateId last_misfit() const { return last_misfit_; }

  /// Searches go far in vain where guides lead many states to a small core. New guides are due once
  /// that has cost as much as they do.
  [[nodiscard]] bool pays_for_guides(const Guidance& guidance, std::size_t block_size) const {
    return guidance.wasted >= usual_work(4 * block_size);
  }

 private:
  /// A state is `accepted` once the search has gone on backwards from it.
  enum class Status : std::uint8_t { unseen, seen, accepted, rejected };
  struct Node {
    Index guides_met = 0;
    Index last_watcher = no_index;
    Status status = Status::unseen;
    bool is_ahead = false;
    bool is_expanded = false;
  };
  /// A state with a branch to one that was not accepted then. The others are found by their
  /// inert transitions, which could take long for a state that many lead to.
  struct Watcher {
    StateId state;
    Index previous;
  };

  [[nodiscard]] Work usual_work(std::size_t states) const { return states * work_for_a_state_; }

  void restart(std::span<const StateId> bottoms, StateId anchor) {
    work_ = 0;
    last_misfit_ = no_state;
    candidates_.assign(bottoms.begin(), bottoms.end());
    for (const StateId bottom : bottoms) nodes_[bottom].status = Status::accepted;
    touched_.clear();
    watchers_.clear();
    ahead_.clear();
    above_.clear();
    if (anchor == no_state || !inert_.share_block(anchor, bottoms[0]) || inert_.is_bottom(anchor)) {
      return;
    }
    // Its guides may lead back to it, so it is a candidate without them.
    see(anchor).guides_met = inert_.inert_count(anchor);
    candidates_.push_back(anchor);
  }

  void conclude(std::size_t bottom_count) {
    for (const StateId state : ahead_) {
      if (nodes_[state].status == Status::seen) reject(state);
    }
    for (const StateId state : std::span(candidates_).subspan(bottom_count)) {
      if (nodes_[state].status == Status::accepted) above_.push_back(state);
    }
  }

  void prefetch(std::span<const StateId> coming) const {
    inert_.prefetch_into(coming, [&](StateId source) { __builtin_prefetch(&nodes_[source]); });
    inert_.prefetch_from(coming);
    if (coming.size() <= 4) return;
    for (const StoredBranch branch : table_.branches_from(coming[4])) {
      __builtin_prefetch(&nodes_[branch.target]);
      inert_.prefetch(branch.target);
    }
  }

  Node& see(StateId state) {
    Node& node = nodes_[state];
    if (node.status == Status::unseen) {
      node.status = Status::seen;
      touched_.push_back(state);
    }
    return node;
  }

  [[nodiscard]] bool is_rejected(StateId state) const {
    return nodes_[state].status == Status::rejected;
  }

  void step_back_from(StateId target) {
    nodes_[target].status = Status::accepted;
    work_ += inert_.for_each_into(target, [&](StateId source, TransitionId step) {
      if (inert_.guide(step) == target && ++see(source).guides_met == inert_.inert_count(source)) {
        candidates_.push_back(source);
      }
    });
  }

  void look_ahead_from(StateId state) {
    if (is_rejected(state) || std::exchange(nodes_[state].is_expanded, true)) return;
    work_ += table_.branches_from(state).size();
    for (const TransitionId step : table_.transitions(state)) {
      if (!inert_.is_inert(step)) continue;
      for (const StoredBranch branch : table_.branches(step)) {
        const Status status = nodes_[branch.target].status;
        if (status == Status::accepted) continue;
        if (status == Status::rejected || inert_.is_bottom(branch.target)) return reject(state);
        Node& target = see(branch.target);
        watchers_.push_back({state, std::exchange(target.last_watcher, size_of(watchers_))});
        if (!std::exchange(target.is_ahead, true)) ahead_.push_back(branch.target);
      }
    }
  }

  /// Also all that are known to reach it.
  void reject(StateId first) {
    for (rejecting_.push_back(first); !rejecting_.empty();) {
      const StateId state = rejecting_.back();
      rejecting_.pop_back();
      const Status status = std::exchange(nodes_[state].status, Status::rejected);
      if (status == Status::accepted) {
        inert_.for_each_into(state, [&](StateId source, TransitionId) {
          if (nodes_[source].status != Status::unseen) rejecting_.push_back(source);
        });
      } else if (status == Status::seen) {
        for (Index at = nodes_[state].last_watcher; at != no_index; at = watchers_[at].previous) {
          rejecting_.push_back(watchers_[at].state);
        }
      }
    }
  }

  const TransitionTable& table_;
  const InertGraph& inert_;
  std::vector<Node> nodes_;  // by state
  Work work_for_a_state_;

  // The current search.
  Work work_ = 0;
  StateId last_misfit_ = no_state;
  std::vector<StateId> candidates_;  // the bottom states first
  std::vector<StateId> ahead_;
  std::vector<StateId> touched_;
  std::vector<Watcher> watchers_;
  std::vector<StateId> rejecting_;
  std::vector<StateId> above_;
};

}  // namespace cpa::detail
