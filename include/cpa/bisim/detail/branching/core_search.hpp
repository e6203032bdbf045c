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
      : table_(table), blocks_(blocks), inert_(inert), node_of_(table.state_count(), no_index) {}

  /// False if it would take more work than `budget`.
  bool find(std::span<const StateId> bottoms, FormKeys& keys, Work budget) {
    restart(bottoms, keys);
    for (const StateId bottom : bottoms) {
      step_back_from(bottom);
      if (work_ > budget) return finish(false);
    }
    std::size_t next_ahead = 0;
    for (std::size_t next = 0; next < candidates_.size();) {
      const Node candidate = nodes_[candidates_[next++]];
      if (candidate.status == Status::candidate) step_back_from(candidate.state);
      if (next_ahead < ahead_.size()) look_ahead_from(ahead_[next_ahead++]);
      if (work_ > budget) return finish(false);
    }
    for (const Index node : ahead_) {
      if (nodes_[node].status != Status::candidate) reject(node);
    }
    for (const Index node : candidates_) {
      if (nodes_[node].status == Status::candidate) above_.push_back(nodes_[node].state);
    }
    return finish(true);
  }

  /// The core that was found, without its bottom states.
  [[nodiscard]] std::span<const StateId> above() const { return above_; }
  [[nodiscard]] Work work() const { return work_; }

 private:
  static constexpr Index own_bottom = no_index - 1;  // as a node

  enum class Status : std::uint8_t { met, candidate, rejected };
  struct Node {
    StateId state;
    Index guides_met = 0;
    Index last_edge = no_index;  // into it
    Status status = Status::met;
    bool is_ahead = false;
    bool is_expanded = false;
  };
  struct Edge {
    Index from;
    Index previous;  // into the same node
  };

  void restart(std::span<const StateId> bottoms, FormKeys& keys) {
    bottoms_ = bottoms;
    keys_ = &keys;
    work_ = 0;
    knows_forms_ = false;
    above_.clear();
    for (const StateId bottom : bottoms) node_of_[bottom] = own_bottom;
  }

  bool finish(bool is_found) {
    for (const StateId bottom : bottoms_) node_of_[bottom] = no_index;
    for (const Node& node : nodes_) node_of_[node.state] = no_index;
    nodes_.clear();
    edges_.clear();
    candidates_.clear();
    ahead_.clear();
    return is_found;
  }

  Index node_for(StateId state) {
    if (node_of_[state] == no_index) {
      node_of_[state] = size_of(nodes_);
      nodes_.push_back({state});
    }
    return node_of_[state];
  }

  void step_back_from(StateId target) {
    const std::size_t steps = inert_.for_each_into(target, [&](StateId source, TransitionId step) {
      if (inert_.guide(step) != target) return;
      const Index node = node_for(source);
      if (++nodes_[node].guides_met < inert_.inert_count(source)) return;
      if (nodes_[node].status == Status::rejected) return;
      if (!has_only_their_forms(source)) return reject(node);
      nodes_[node].status = Status::candidate;
      candidates_.push_back(node);
      look_ahead_from(node);
    });
    work_ += steps;
  }

  void look_ahead_from(Index node) {
    if (nodes_[node].status == Status::rejected) return;
    if (std::exchange(nodes_[node].is_expanded, true)) return;
    for (const TransitionId step : table_.transitions(nodes_[node].state)) {
      ++work_;
      if (!inert_.is_inert(step)) continue;
      for (const StoredBranch branch : table_.branches(step)) {
        ++work_;
        if (node_of_[branch.target] == own_bottom) continue;
        if (inert_.is_bottom(branch.target)) return reject(node);
        const Index next = node_for(branch.target);
        Node& target = nodes_[next];
        if (target.status == Status::rejected) return reject(node);
        edges_.push_back({node, std::exchange(target.last_edge, size_of(edges_))});
        if (target.status == Status::met && !std::exchange(target.is_ahead, true)) {
          ahead_.push_back(next);
        }
      }
    }
  }

  /// Also all that are known to reach it.
  void reject(Index first) {
    for (rejecting_.push_back(first); !rejecting_.empty();) {
      Node& node = nodes_[rejecting_.back()];
      rejecting_.pop_back();
      if (std::exchange(node.status, Status::rejected) == Status::rejected) continue;
      for (Index edge = node.last_edge; edge != no_index; edge = edges_[edge].previous) {
        rejecting_.push_back(edges_[edge].from);
      }
    }
  }

  bool has_only_their_forms(StateId state) {
    const auto steps = table_.transitions(state);
    return std::all_of(steps.begin(), steps.end(), [&](TransitionId step) {
      if (inert_.is_inert(step)) return true;
      if (!std::exchange(knows_forms_, true)) collect_forms();
      work_ += table_.branches(step).size();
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
  std::vector<Index> node_of_;  // by state

  // The current search.
  std::span<const StateId> bottoms_;
  FormKeys* keys_ = nullptr;
  Work work_ = 0;
  bool knows_forms_ = false;
  std::vector<std::uint64_t> forms_;
  std::vector<Node> nodes_;
  std::vector<Edge> edges_;
  std::vector<Index> candidates_;
  std::vector<Index> ahead_;
  std::vector<Index> rejecting_;
  std::vector<StateId> above_;
};

}  // namespace cpa::detail
