#pragma once

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/answer_search.hpp>
#include <cpa/bisim/detail/block_survey.hpp>
#include <cpa/bisim/detail/value_splitter.hpp>

namespace cpa::detail {

/// Partition refinement for the weak equivalences.
///
/// One LP for each state and challenge stops at a few hundred states, so the two halves of the
/// paper's FindSplit are done apart. Sweeps of values split blocks wholesale, each aimed at a block
/// that has just appeared. When they have nothing left to do, a block is proved: its survey leaves
/// a few challenges, and each gets an exact search. A failed one splits the block, and sweeping
/// goes on.
///
/// Every split is by a property that bisimilar states share, and at the end every block is proved
/// against the final partition. So the result is exact however the sweeps were aimed.
template <Scalar Number>
class WeakRefinement {
 public:
  WeakRefinement(System<Number>& system, Costs costs, const Context<Number>& context)
      : system_(system),
        monitor_(context.monitor),
        incoming_(system.table),
        blocks_(Partition(system.labels)),
        splitter_(system, incoming_, blocks_, monitor_,
                  [this](BlockId block, IdRange<> pieces) { note_split(block, pieces); }),
        survey_(system, blocks_, costs),
        search_(system, Step::weak, costs, context),
        lifter_(system.values),
        is_unproved_(system.table.state_count()),
        dependents_(system.table.state_count()) {}

  Partition run() && {
    for (const BlockId block : ids_below(blocks_.count())) note_new(block);
    while (!unproved_.empty()) {
      monitor_.tick(blocks_.count());
      if (!targets_.empty()) {
        splitter_.split_towards(pop(targets_));
      } else {
        prove(pop(unproved_));
      }
    }
    return blocks_.partition();
  }

 private:
  /// Small blocks go first: they are cheap, and often split the large ones for nothing.
  using Queue = std::priority_queue<std::pair<Index, BlockId>,
                                    std::vector<std::pair<Index, BlockId>>, std::greater<>>;
  /// In a larger block a sweep is likely to be cheaper than a search for each state.
  static constexpr Index small_block = 4;

  static BlockId pop(Queue& queue) {
    const BlockId block = queue.top().second;
    queue.pop();
    return block;
  }

  void note_new(BlockId block) {
    targets_.emplace(blocks_.size(block), block);
    doubt(block);
  }

  void doubt(BlockId block) {
    if (is_unproved_[block] || blocks_.size(block) == 1) return;
    is_unproved_[block] = true;
    unproved_.emplace(blocks_.size(block), block);
  }

  void note_split(BlockId block, IdRange<> pieces) {
    doubt(block);
    for (const BlockId dependent : std::exchange(dependents_[block], {})) doubt(dependent);
    for (const BlockId piece : pieces) {
      note_new(piece);
      for (const StateId state : blocks_.members(piece)) {
        for (const TransitionId step : incoming_.internal[state])
          doubt(blocks_(incoming_.source[step]));
        for (const TransitionId step : incoming_.visible[state])
          doubt(blocks_(incoming_.source[step]));
      }
    }
  }

  Challenge<Number> lifted(TransitionId transition) {
    return challenge_of(system_, transition,
                        lifter_.lift(system_.table.branches(transition), blocks_));
  }

  bool answers(StateId defender, const Challenge<Number>& challenge) {
    const auto in_block = [&](BlockId block, StateId state) { return blocks_(state) == block; };
    return search_.find(defender, challenge, in_block).has_value();
  }

  void prove(BlockId block) {
    is_unproved_[block] = false;
    if (blocks_.size(block) == 1) return;
    StateId failing = no_state;
    TransitionId unanswered = 0;
    const bool stable = survey_.all_open(block, [&](StateId defender, TransitionId transition) {
      const Challenge<Number> challenge = lifted(transition);
      // The answer may end anywhere in these blocks, so it lasts only until one is split.
      for (const auto& target : challenge.targets) {
        auto& dependents = dependents_[target.key];
        if (dependents.empty() || dependents.back() != block) dependents.push_back(block);
      }
      failing = defender;
      unanswered = transition;
      return answers(defender, challenge);
    });
    if (stable) return;

    const std::vector<StateId> states = survey_.bottom_up(block);
    const Index blocks_before = blocks_.count();
    if (states.size() > small_block) splitter_.split_towards_targets(unanswered);
    if (blocks_.count() > blocks_before) {
      doubt(block);
    } else {
      split_by_answers(states, unanswered, failing);
    }
  }

  /// The paper's Refine. A state that has an inert step to states that all answer needs no search.
  void split_by_answers(const std::vector<StateId>& states, TransitionId transition,
                        StateId failing) {
    const BlockId block = blocks_(failing);
    const Challenge<Number> challenge = lifted(transition);
    const auto known_to_answer = [&](StoredBranch branch) {
      return blocks_(branch.target) == block &&
             blocks_.offset(branch.target) < blocks_.marked(block).size();
    };
    for (const StateId state : states) {
      if (state == failing) continue;
      bool can = state == incoming_.source[transition];
      for (const TransitionId step : system_.table.transitions(state)) {
        const auto branches = system_.table.branches(step);
        can = can || (system_.is_free_internal(step) &&
                      std::all_of(branches.begin(), branches.end(), known_to_answer));
      }
      if (can || answers(state, challenge)) blocks_.mark(state);
    }
    note_split(block, blocks_.split(block, [](StateId) { return 0U; }));
  }

  System<Number>& system_;
  Monitor& monitor_;
  Incoming incoming_;
  Blocks blocks_;
  ValueSplitter<Number> splitter_;
  BlockSurvey<Number> survey_;
  AnswerSearch<Number> search_;
  Choices<Number> lifter_;
  Queue targets_;  // blocks that no sweep has been aimed at
  Queue unproved_;
  std::vector<bool> is_unproved_;
  std::vector<std::vector<BlockId>> dependents_;  // by block: those whose proof ends in it
};

}  // namespace cpa::detail
