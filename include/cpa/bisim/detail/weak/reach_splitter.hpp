#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/system.hpp>
#include <cpa/bisim/detail/weak/blocks.hpp>
#include <cpa/bisim/detail/weak/incoming.hpp>
#include <cpa/graph/almost_sure.hpp>
#include <cpa/support/monitor.hpp>

namespace cpa::detail {

/// Splits by whether a state can surely get to the blocks where a challenge ends.
///
/// Where internal steps form one large cycle, nothing is local. So this goes over the whole system,
/// without any numbers, for 64 challenges at once: a bit for each says whether a weak transition
/// ends there almost surely.
template <Scalar Number>
class ReachSplitter {
 public:
  ReachSplitter(const System<Number>& system, const Incoming& incoming, Blocks& blocks,
                Monitor& monitor, OnSplit on_split)
      : system_(system),
        incoming_(incoming),
        blocks_(blocks),
        monitor_(monitor),
        on_split_(std::move(on_split)),
        is_waiting_(system.table.transition_count()) {}

  /// Takes note of a transition whose targets have changed block.
  void suggest(TransitionId transition) {
    if (is_waiting_[transition] || blocks_.is_alone(incoming_.source[transition])) return;
    is_waiting_[transition] = true;
    waiting_.push_back(transition);
  }

  /// Puts first a transition that some state is known not to answer.
  void prioritize(TransitionId transition) { waiting_.push_front(transition); }

  /// Whether some question has not been asked yet.
  bool has_questions() { return !ends_in_.empty() || (!waiting_.empty() && choose_questions()); }

  /// Call it at once after `has_questions`.
  void split() {
    const auto ends_in = std::exchange(ends_in_, {});
    std::vector<Bits> goal(system_.table.state_count());
    for (const auto& [block, bits] : ends_in) {
      for (const StateId state : blocks_.members(block)) goal[state] = bits;
    }
    std::vector<Bits> sure = surely_reaching(goal);
    const Bits internal = std::exchange(with_action_[tau], 0);
    if (with_action_.size() > 1) {
      const std::vector<Bits> acting = surely_reaching(able_to_act(sure));
      for (const StateId state : system_.table.states()) {
        sure[state] = (sure[state] & internal) | acting[state];
      }
    }
    split_all(blocks_, [&](StateId state) { return sure[state]; }, on_split_);
  }

 private:
  using Bits = std::uint64_t;
  static constexpr Bits all = ~Bits{0};

  bool choose_questions() {
    with_action_ = {{tau, 0}};
    free_ = 0;
    Bits bit = 1;
    std::vector<Index> question;
    for (; bit != 0 && !waiting_.empty(); waiting_.pop_front()) {
      const TransitionId transition = waiting_.front();
      is_waiting_[transition] = false;
      const BlockId home = blocks_(incoming_.source[transition]);
      const ActionId action = system_.table.action[transition];
      const bool free = system_.table.cost[transition] == no_cost;
      question.clear();
      for (const StoredBranch branch : system_.table.branches(transition)) {
        if (action != tau || blocks_(branch.target) != home)
          question.push_back(blocks_(branch.target));
      }
      if (question.empty() || blocks_.size(home) == 1) continue;
      std::sort(question.begin(), question.end());
      question.erase(std::unique(question.begin(), question.end()), question.end());
      const std::size_t targets = question.size();
      // Blocks only shrink, so their sizes tell whether the question is still the same.
      for (const Index i : ids_below(targets)) question.push_back(blocks_.size(question[i]));
      question.insert(question.end(), {action, free ? 1U : 0U});
      if (const Index known = asked_.size(); asked_.intern(question) != known) continue;
      for (const Index i : ids_below(targets)) ends_in_[question[i]] |= bit;
      with_action_[action] |= bit;
      if (free) free_ |= bit;
      bit <<= 1U;
    }
    return bit != 1;
  }

  [[nodiscard]] Bits affordable(TransitionId transition) const {
    return system_.table.cost[transition] == no_cost ? all : ~free_;
  }

  [[nodiscard]] std::vector<Bits> able_to_act(const std::vector<Bits>& sure) const {
    std::vector<Bits> able(sure.size());
    for (const TransitionId transition : ids_below(system_.table.transition_count())) {
      const auto asked = with_action_.find(system_.table.action[transition]);
      if (asked == with_action_.end()) continue;
      Bits bits = asked->second & affordable(transition);
      for (const StoredBranch branch : system_.table.branches(transition))
        bits &= sure[branch.target];
      able[incoming_.source[transition]] |= bits;
    }
    return able;
  }

  std::vector<Bits> surely_reaching(const std::vector<Bits>& goal) {
    const ChoiceGraph& graph = incoming_.graph;
    std::vector<Bits> usable;
    for (const ChoiceId choice : graph.choices())
      usable.push_back(affordable(graph.transition(choice)));
    auto region = almost_surely_reaching(graph, incoming_.internal, goal, std::move(usable));
    monitor_.spend(5 * (goal.size() + system_.table.all_branches.size() + region.work));
    return std::move(region.nodes);
  }

  const System<Number>& system_;
  const Incoming& incoming_;
  Blocks& blocks_;
  Monitor& monitor_;
  OnSplit on_split_;
  std::deque<TransitionId> waiting_;
  std::vector<bool> is_waiting_;
  SequencePool asked_;

  // The current questions.
  std::map<BlockId, Bits> ends_in_;
  std::map<ActionId, Bits> with_action_;
  Bits free_ = 0;  // those that allow no cost
};

}  // namespace cpa::detail
