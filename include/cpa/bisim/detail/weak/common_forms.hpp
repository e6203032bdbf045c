#pragma once

#include <functional>
#include <optional>

#include <cpa/bisim/detail/core/answer_search.hpp>
#include <cpa/bisim/detail/weak/open_challenges.hpp>

namespace cpa::detail {

/// Proves a challenge for a whole block with one search in a quotient.
///
/// The quotient has those forms of each block that all its states are known to answer. Weak
/// transitions compose, so whatever a block can do there, each of its states can do in the system.
/// That settles mixtures and shortcuts of other transitions, which would else take one large LP for
/// each state. Where it finds no answer, nothing follows.
template <Scalar Number>
class CommonForms {
 public:
  /// It takes linear time, and holds until a block is split.
  CommonForms(System<Number>& system, const Blocks& blocks, Costs costs,
              const Context<Number>& context)
      : quotient_(quotient_of(system, blocks, costs, context.monitor)),
        search_(quotient_, Step::weak, costs, context) {}
  CommonForms(const CommonForms&) = delete;
  CommonForms& operator=(const CommonForms&) = delete;
  ~CommonForms() = default;

  [[nodiscard]] Index block_count() const { return quotient_.table.state_count(); }

  /// The challenge's targets are blocks.
  bool answer(BlockId block, Challenge<Number> challenge, Index limit) {
    challenge.is_dead_end = {};
    return search_.find(block, challenge, std::equal_to<>(), limit).has_value();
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
    return {std::move(table), {}, system.values, system.costs};
  }

  System<Number> quotient_;
  AnswerSearch<Number> search_;
};

}  // namespace cpa::detail
