#pragma once

#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/answer_search.hpp>
#include <cpa/bisim/detail/weak/open_challenges.hpp>

namespace cpa::detail {

/// Proves a challenge for a whole block with one search in a quotient.
///
/// The quotient has those forms of each block that all its states are known to answer. Weak
/// transitions compose, so whatever a block can do there, each of its states can do in the system.
/// That settles mixtures and shortcuts of other transitions, which would else take one large LP for
/// each state. Where it finds no answer, nothing follows.
///
/// Beside the blocks it has each state, whose transitions lead into blocks. So a state that differs
/// from the rest of its block only in its first step needs just a small search too.
template <Scalar Number>
class CommonForms {
 public:
  /// It takes linear time, and holds until a block is split.
  CommonForms(System<Number>& system, const Blocks& blocks, Costs costs,
              const Context<Number>& context)
      : block_count_(blocks.count()),
        quotient_(quotient_of(system, blocks, costs, context.monitor)),
        search_(quotient_, Step::weak, costs, context) {}
  CommonForms(const CommonForms&) = delete;
  CommonForms& operator=(const CommonForms&) = delete;
  ~CommonForms() = default;

  [[nodiscard]] Index block_count() const { return block_count_; }

  /// The challenge's targets are blocks.
  bool answer(BlockId block, Challenge<Number> challenge, Index limit) {
    challenge.is_dead_end = {};
    return search_.find(block, challenge, std::equal_to<>(), limit).has_value();
  }

  /// The same for one state, which may take a transition of its own first.
  bool answer_from(StateId state, const Challenge<Number>& challenge, Index limit) {
    return answer(block_count_ + state, challenge, limit);
  }

  /// Adds a challenge that all states of the block have answered. It takes `size()` steps.
  void learn(BlockId block, const Challenge<Number>& challenge) {
    std::vector<ValueId> cost;
    cost.reserve(challenge.cost.size());
    for (const Number& value : challenge.cost) cost.push_back(quotient_.values.intern(value));
    TransitionTable table;
    for (const BlockId state : quotient_.table.states()) {
      for (const TransitionId form : quotient_.table.transitions(state)) {
        table.append(quotient_.table, form, std::identity());
      }
      if (state == block) {
        for (const auto& wanted : challenge.targets) {
          table.all_branches.push_back(
              {wanted.target, quotient_.values.intern(wanted.probability)});
        }
        table.close_transition(challenge.action, quotient_.costs.intern(cost));
      }
      table.close_state();
    }
    quotient_.table = std::move(table);
  }
  [[nodiscard]] Work size() const {
    return quotient_.table.state_count() + quotient_.table.all_branches.size();
  }

 private:
  static System<Number> quotient_of(System<Number>& system, const Blocks& blocks, Costs costs,
                                    Monitor& monitor) {
    OpenChallenges<Number> open(system, blocks, costs);
    TransitionTable table;
    for (const BlockId block : ids_below(blocks.count())) {
      monitor.spend(40 + Work{20} * blocks.size(block));
      open.examine(block);
      for (const ChoiceId form : ids_below(open.forms().size())) {
        if (!open.is_common(form)) continue;
        for (const StoredBranch branch : open.forms().branches(form)) {
          table.all_branches.push_back(branch);
        }
        table.close_transition(open.forms().action(form), open.forms().cost(form));
      }
      table.close_state();
    }
    monitor.spend(Work{10} * system.table.all_branches.size());
    add_states(system, blocks, table);
    return {std::move(table), {}, system.values, system.costs};
  }

  static void add_states(System<Number>& system, const Blocks& blocks, TransitionTable& table) {
    Choices<Number> lifter(system.values);
    for (const StateId state : system.table.states()) {
      table.all_branches.push_back({blocks(state), one_value});
      table.close_transition(tau, no_cost);
      for (const TransitionId step : system.table.transitions(state)) {
        if (blocks.is_alone(state)) break;
        const auto& lifted = lifter.lift(system.table.branches(step), blocks);
        table.all_branches.insert(table.all_branches.end(), lifted.begin(), lifted.end());
        table.close_transition(system.table.action[step], system.table.cost[step]);
      }
      table.close_state();
    }
  }

  Index block_count_;
  System<Number> quotient_;  // the blocks, and then the states
  AnswerSearch<Number> search_;
};

}  // namespace cpa::detail
