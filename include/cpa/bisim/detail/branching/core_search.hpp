#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/branching/form_keys.hpp>
#include <cpa/bisim/detail/branching/inert_graph.hpp>

namespace cpa::detail {

/// Finds a *core*. Take all the bottom states of a block that have one set of forms. Their core is
/// the states whose inert steps lead to no other bottom state and to no other form. These have one
/// signature, and so has all that they reach; no state outside is bisimilar to one of them.
///
/// The search goes backwards from the bottom states. A state is a candidate once all its guides
/// are, which every state of the core will be, and if its own forms fit. A candidate is rejected if
/// some other branch leads out of the candidates. So that this shows early, each step backwards is
/// followed by one forwards along those branches.
class CoreSearch {
 public:
  CoreSearch(const TransitionTable& table, const RoundRefinement& blocks, const InertGraph& inert)
      : table_(table), blocks_(blocks), inert_(inert), nodes_(table.state_count()) {}

  /// False if it would take more work than `budget`.
  [[gnu::flatten]] bool find(std::span<const StateId> bottoms, FormKeys& keys, Work budget) {
    restart(bottoms, keys);
    std::size_t next_ahead = 0;
    for (std::size_t next = 0; next < candidates_.size() && work_ <= budget; ++next) {
      prefetch(std::span(candidates_).subspan(next));
      const StateId state = candidates_[next];
      if (next < bottoms.size() || is_still_candidate(state)) step_back_from(state);
      if (next_ahead < ahead_.size()) look_ahead_from(ahead_[next_ahead++]);
    }
    const bool is_found = work_ <= budget;
    if (is_found) conclude();
    for (const StateId state : bottoms) nodes_[state] = {};
    for (const StateId state : touched_) nodes_[state] = {};
    return is_found;
  }

  /// The core that was found, without its bottom states.
  [[nodiscard]] std::span<const StateId> above() const { return above_; }
  [[nodiscard]] Work work() const { return work_; }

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

  void restart(std::span<const StateId> bottoms, FormKeys& keys) {
    bottoms_ = bottoms;
    keys_ = &keys;
    work_ = 0;
    knows_forms_ = false;
    candidates_.assign(bottoms.begin(), bottoms.end());
    for (const StateId bottom : bottoms) nodes_[bottom].status = Status::accepted;
    touched_.clear();
    watchers_.clear();
    ahead_.clear();
    above_.clear();
  }

  void conclude() {
    for (const StateId state : ahead_) {
      if (nodes_[state].status == Status::seen) reject(state);
    }
    for (const StateId state : std::span(candidates_).subspan(bottoms_.size())) {
      if (nodes_[state].status == Status::accepted) above_.push_back(state);
    }
  }

  void prefetch(std::span<const StateId> coming) const {
    inert_.prefetch_into(coming, [&](StateId source) { __builtin_prefetch(&nodes_[source]); });
    inert_.prefetch_from(coming);
    if (coming.size() <= 4) return;
    for (const StoredBranch branch : table_.branches_from(coming[4])) {
      __builtin_prefetch(&nodes_[branch.target]);
      blocks_.prefetch(branch.target);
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

  bool is_still_candidate(StateId state) {
    look_ahead_from(state);
    if (nodes_[state].status != Status::rejected && !has_only_their_forms(state)) reject(state);
    return nodes_[state].status != Status::rejected;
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
    if (nodes_[state].status == Status::rejected) return;
    if (std::exchange(nodes_[state].is_expanded, true)) return;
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

  bool has_only_their_forms(StateId state) {
    const auto steps = table_.transitions(state);
    return std::all_of(steps.begin(), steps.end(), [&](TransitionId step) {
      if (inert_.is_inert(step)) return true;
      if (!std::exchange(knows_forms_, true)) collect_forms();
      return std::binary_search(forms_.begin(), forms_.end(), keys_->of_form(blocks_, state, step));
    });
  }

  /// Of all the bottom states, so that the split is sound even if their keys are equal by accident.
  void collect_forms() {
    forms_.clear();
    for (const StateId bottom : bottoms_) {
      if (!inert_.may_be_entered(bottom)) continue;
      const auto known = std::ssize(forms_);
      for (const TransitionId step : table_.transitions(bottom)) {
        const std::uint64_t form = keys_->of_form(blocks_, bottom, step);
        if (!std::binary_search(forms_.begin(), forms_.begin() + known, form))
          forms_.push_back(form);
      }
      if (std::ssize(forms_) > known) std::sort(forms_.begin(), forms_.end());
    }
  }

  const TransitionTable& table_;
  const RoundRefinement& blocks_;
  const InertGraph& inert_;
  std::vector<Node> nodes_;  // by state

  // The current search.
  std::span<const StateId> bottoms_;
  FormKeys* keys_ = nullptr;
  Work work_ = 0;
  bool knows_forms_ = false;
  std::vector<std::uint64_t> forms_;
  std::vector<StateId> candidates_;  // the bottom states first
  std::vector<StateId> ahead_;
  std::vector<StateId> touched_;
  std::vector<Watcher> watchers_;
  std::vector<StateId> rejecting_;
  std::vector<StateId> above_;
};

}  // namespace cpa::detail
