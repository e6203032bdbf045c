#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <queue>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/answer_search.hpp>
#include <cpa/bisim/detail/weak/open_challenges.hpp>
#include <cpa/bisim/detail/weak/reach_splitter.hpp>
#include <cpa/bisim/detail/weak/value_splitter.hpp>
#include <cpa/graph/heights.hpp>

namespace cpa::detail {

/// Partition refinement for the weak equivalences.
///
/// One LP for each state and challenge stops at a few hundred states, so the two halves of the
/// paper's FindSplit are done apart. Sweeps of values split blocks wholesale, each aimed at a block
/// that has just appeared. When they have nothing left to do, a block is proved: it has few
/// open challenges, and each gets an exact search. A failed one splits the block, and sweeping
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
        by_value_(system, incoming_, blocks_, monitor_, on_split()),
        by_reach_(system, incoming_, blocks_, monitor_, on_split()),
        open_(system, blocks_, costs),
        search_(system, Step::weak, costs, context),
        lifter_(system.values),
        heights_(heights(incoming_.graph, incoming_.internal)),
        is_unproved_(system.table.state_count()),
        dependents_(system.table.state_count()) {}

  Partition run() && {
    for (const BlockId block : ids_below(blocks_.count())) note_new(block);
    while (!unproved_.empty()) {
      monitor_.tick(blocks_.count());
      if (reach_is_due()) {
        by_reach_.split();
      } else if (!targets_.empty()) {
        by_value_.split_towards(pop(targets_));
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
  static constexpr Index small_block = ValueSplitter<Number>::small_block;
  static constexpr Index first_limit = 20;

  static BlockId pop(Queue& queue) {
    const BlockId block = queue.top().second;
    queue.pop();
    return block;
  }

  OnSplit on_split() {
    return [this](BlockId block, IdRange<> pieces) { note_split(block, pieces); };
  }

  bool reach_is_due() {
    const std::size_t local_work = by_value_.wasted_work() + search_.work();
    by_reach_.add_credit(local_work - std::exchange(credited_work_, local_work));
    return by_reach_.is_due();
  }

  void note_new(BlockId block) {
    targets_.emplace(blocks_.size(block), block);
    mark_unproved(block);
    for (const StateId state : blocks_.members(block)) {
      incoming_.for_each(state, [&](TransitionId step) {
        mark_unproved(blocks_(incoming_.source[step]));
        by_reach_.suggest(step);
      });
    }
  }

  void mark_unproved(BlockId block) {
    if (is_unproved_[block] || blocks_.size(block) == 1) return;
    is_unproved_[block] = true;
    unproved_.emplace(blocks_.size(block), block);
  }

  void note_split(BlockId block, IdRange<> pieces) {
    if (pieces.empty()) return;
    mark_unproved(block);
    for (const BlockId dependent : std::exchange(dependents_[block], {})) mark_unproved(dependent);
    for (const BlockId piece : pieces) note_new(piece);
  }

  Challenge<Number> lifted(TransitionId transition) {
    Challenge<Number> challenge = challenge_of(
        system_, transition, lifter_.lift(system_.table.branches(transition), blocks_));
    Index least = no_index;
    for (const auto& wanted : challenge.targets)
      least = std::min(least, least_height(wanted.target));
    if (least > 0) challenge.is_dead_end = [this, least](StateId s) { return heights_[s] < least; };
    return challenge;
  }

  /// Blocks only shrink, so an old value is still a bound.
  Index least_height(BlockId block) {
    lowest_.resize(blocks_.count(), {no_index, 0});
    auto& [size, height] = lowest_[block];
    if (blocks_.size(block) < size - size / 8) {
      size = blocks_.size(block);
      height = no_index;
      for (const StateId state : blocks_.members(block)) height = std::min(height, heights_[state]);
    }
    return height;
  }

  /// Also true if the search gives up.
  bool may_answer(StateId defender, const Challenge<Number>& challenge, Index limit = no_index) {
    const auto in_block = [&](BlockId block, StateId state) { return blocks_(state) == block; };
    return search_.find(defender, challenge, in_block, limit) || search_.gave_up();
  }

  /// A defender and a transition that it cannot answer. One refusal is enough, and some show much
  /// sooner than others, so all the searches are deepened together.
  std::optional<std::pair<StateId, TransitionId>> find_refusal(BlockId block) {
    std::optional<std::pair<StateId, TransitionId>> refusal;
    std::vector<std::pair<StateId, TransitionId>> undecided;
    Index limit = first_limit;
    const auto attempt = [&](StateId defender, TransitionId transition) {
      const Challenge<Number> challenge = lifted(transition);
      // An answer may end anywhere in these blocks, so it lasts only until one is split.
      for (const auto& wanted : challenge.targets) {
        auto& dependents = dependents_[wanted.target];
        if (dependents.empty() || dependents.back() != block) dependents.push_back(block);
      }
      if (!may_answer(defender, challenge, limit)) refusal.emplace(defender, transition);
      if (search_.gave_up()) undecided.emplace_back(defender, transition);
      return !refusal;
    };
    open_.for_each(block, attempt);
    while (!refusal && !undecided.empty()) {
      limit = limit < no_index / 8 ? 8 * limit : no_index;
      for (const auto& [defender, transition] : std::exchange(undecided, {})) {
        if (!attempt(defender, transition)) break;
      }
    }
    return refusal;
  }

  void prove(BlockId block) {
    is_unproved_[block] = false;
    const auto refusal = blocks_.size(block) == 1 ? std::nullopt : find_refusal(block);
    if (!refusal) return;
    const auto [failing, unanswered] = *refusal;
    for (const TransitionId challenge : open_.challenges()) by_reach_.suggest(challenge);
    const std::vector<StateId> states = open_.bottom_up(block);
    if (states.size() <= small_block) {
      split_by_answers(states, unanswered, failing, std::nullopt);
      return;
    }
    // Any of the three ways to split may take far longer than the others, so they take turns.
    const Index blocks_before = blocks_.count();
    mark_unproved(block);
    by_reach_.prioritize(unanswered);
    for (std::size_t budget = by_value_.usual_budget(states.size());; budget *= 8) {
      const bool swept = by_value_.split_towards_targets(unanswered, budget);
      if (blocks_.count() > blocks_before || reach_is_due()) return;
      if (split_by_answers(states, unanswered, failing,
                           swept ? std::nullopt : std::optional(budget)))
        return;
    }
  }

  /// The paper's Refine. A state that has an inert step to states that all answer needs no search.
  /// False, with nothing done, if the searches exceed the budget.
  bool split_by_answers(const std::vector<StateId>& states, TransitionId transition,
                        StateId failing, std::optional<std::size_t> budget) {
    const std::size_t work_before = search_.work();
    const BlockId block = blocks_(failing);
    const Challenge<Number> challenge = lifted(transition);
    const auto known_to_answer = [&](StoredBranch branch) {
      return blocks_(branch.target) == block &&
             blocks_.offset(branch.target) < blocks_.marked(block).size();
    };
    for (const StateId state : states) {
      if (state == failing) continue;
      if (budget && search_.work() - work_before > *budget / 4) {
        blocks_.unmark_all(block);
        return false;
      }
      bool can = state == incoming_.source[transition];
      for (const TransitionId step : system_.table.transitions(state)) {
        const auto branches = system_.table.branches(step);
        can = can || (system_.is_free_internal(step) &&
                      std::all_of(branches.begin(), branches.end(), known_to_answer));
      }
      if (can || may_answer(state, challenge)) blocks_.mark(state);
    }
    note_split(block, blocks_.split(block, [](StateId) { return 0U; }));
    return true;
  }

  System<Number>& system_;
  Monitor& monitor_;
  Incoming incoming_;
  Blocks blocks_;
  ValueSplitter<Number> by_value_;
  ReachSplitter<Number> by_reach_;
  OpenChallenges<Number> open_;
  AnswerSearch<Number> search_;
  Choices<Number> lifter_;
  std::vector<Index> heights_;
  std::vector<std::pair<Index, Index>>
      lowest_;     // by block: a size it had, and its least height then
  Queue targets_;  // blocks that no sweep has been aimed at
  Queue unproved_;
  std::size_t credited_work_ = 0;
  std::vector<bool> is_unproved_;
  std::vector<std::vector<BlockId>> dependents_;  // by block: those whose proof ends in it
};

}  // namespace cpa::detail
