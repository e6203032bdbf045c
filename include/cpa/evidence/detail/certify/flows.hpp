#pragma once

#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/answer_search.hpp>
#include <cpa/evidence/detail/certify/draft.hpp>

// The engines' answers, as the checker takes them.

namespace cpa::detail {

template <class Flows>
proof::Table table_of(const Flows& flow, bool starts_after = true) {
  proof::Table table;
  for (const auto& arc : flow) {
    table[{arc.transition, arc.acted || starts_after ? proof::after : proof::before}] = arc.amount;
  }
  return table;
}

inline proof::Table coupling_of(const std::vector<Weight<Rational>>& weights) {
  proof::Table table;
  for (const auto& weight : weights) table[{weight.from, weight.to}] += weight.mass;
  return table;
}

/// Where costs need only be bounded, an LP's solution may hold idle circulations.
template <Scalar Number>
proof::Table fed_flow(const Answer<Number>& answer, StateId defender, TransitionId challenge,
                      const checker::Rules& rules) {
  const ActionId action = rules.model.action_of(challenge);
  const checker::Node source = rules.source(defender, action);
  proof::Table flow = table_of(answer.flow, source.second == proof::after);
  if (rules.step != Step::weak) return flow;
  const checker::PhaseGraph fed(
      rules.model, {source}, action,
      [&](TransitionId step, checker::Node from) { return flow.contains({step, from.second}); });
  proof::Table kept;
  for (const auto& arc : fed.arcs) {
    kept.insert(flow.extract({arc.transition, fed.nodes[arc.tail].second}));
  }
  return kept;
}

/// Finds answers that give each block its probability.
template <Scalar Number>
class BlockAnswers {
 public:
  /// It refers to `blocks`, which goes by state and may change.
  BlockAnswers(const Draft<Number>& draft, const std::vector<Index>& blocks)
      : draft_(draft),
        blocks_(blocks),
        search_(draft.system, draft.rules.step, draft.rules.costs, draft.context) {
    search_.require_flows();
  }

  std::optional<Answer<Number>> find(StateId defender, TransitionId step) {
    Challenge<Number> challenge = challenge_of<Number>(draft_.system, step, {});
    for (auto& [block, mass] : checker::by_block(draft_.view.model.branches_of(step), blocks_)) {
      challenge.targets.push_back({{block, std::move(mass)}});
    }
    return search_.find(defender, challenge,
                        [&](Index block, StateId state) { return blocks_[state] == block; });
  }

  /// There must be an answer.
  void write(StateId defender, TransitionId step, proof::Answers& answers) {
    answers[{defender, step}].flow =
        fed_flow(found(find(defender, step)), defender, step, draft_.rules);
  }

 private:
  const Draft<Number>& draft_;
  const std::vector<Index>& blocks_;
  AnswerSearch<Number> search_;
};

}  // namespace cpa::detail
