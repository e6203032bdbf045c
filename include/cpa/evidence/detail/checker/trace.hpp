#pragma once

#include <algorithm>
#include <functional>
#include <iterator>
#include <map>
#include <set>
#include <string>
#include <unordered_set>
#include <utility>
#include <vector>

#include <cpa/evidence/detail/checker/answers.hpp>
#include <cpa/evidence/detail/checker/branching/form_splits.hpp>
#include <cpa/evidence/detail/checker/gains.hpp>
#include <cpa/evidence/detail/checker/removals.hpp>

// The rules that split blocks, and those that remove many pairs at once.

namespace cpa::detail::checker {

/// Splits off the parts, given that states whose gains may be equal stay together.
inline void split_by_gains(const Rules& rules, const Gains& gains,
                           const std::vector<std::vector<StateId>>& parts, Blocks& blocks) {
  using Member = std::pair<const Gain*, Index>;  // and its part, or `no_index` if it stays
  std::map<Index, std::vector<Member>> by_block;
  std::unordered_set<StateId> leaving;
  for (const Index part : ids_below(parts.size())) {
    require(!parts[part].empty(), "a part is empty");
    for (const StateId state : parts[part]) {
      rules.require_state(state);
      require(leaving.insert(state).second && blocks(state, parts[part][0]),
              "a part is not a piece of one block");
      by_block[blocks.of(state)].emplace_back(&gains[state], part);
    }
  }
  for (const auto& [state, gain] : gains.listed) {
    const auto block = by_block.find(blocks.of(state));
    if (block != by_block.end() && !leaving.contains(state)) {
      block->second.emplace_back(&gain, no_index);
    }
  }
  for (auto& [block, members] : by_block) {
    if (members.size() < blocks.members(block).size())
      members.emplace_back(&gains.nothing, no_index);
    std::sort(members.begin(), members.end(),
              [](const Member& a, const Member& b) { return a.first->least < b.first->least; });
    Member highest = members.front();
    for (const auto& [gain, part] : members) {
      require(part == highest.second || gain->least > highest.first->most,
              "two states are parted whose gains may be equal");
      if (gain->most > highest.first->most) highest = {gain, part};
    }
  }
  for (const std::vector<StateId>& part : parts) blocks.detach(part);
}

/// Whether a free internal step leaves the answer to some `others`.
inline bool defers_to(const Rules& rules, StateId state, const std::set<StateId>& others) {
  const auto steps = rules.model.transitions(state);
  return std::any_of(steps.begin(), steps.end(), [&](TransitionId step) {
    return rules.is_silent(step, [&](StateId to) { return others.contains(to); });
  });
}

inline std::vector<StateId> smaller_side(const Refusal& refusal) {
  if (refusal.answering.size() <= refusal.refusing.size()) return refusal.answering;
  std::vector<StateId> refusing;
  refusing.reserve(refusal.refusing.size());
  for (const Removal& removal : refusal.refusing) refusing.push_back(removal.defender);
  return refusing;
}

/// Every state of the block is shown either to answer the challenge or to have no answer.
inline void split_by_refusal(const Rules& rules, const Refusal& refusal, Blocks& blocks) {
  require(refusal.challenge < rules.model.transition_count(), "there is no such transition");
  const StateId challenger = rules.model.source_of(refusal.challenge);
  std::set<StateId> seen;
  const auto admit = [&](StateId state) {
    rules.require_state(state);
    require(blocks(state, challenger) && !seen.contains(state),
            "a defender is not new in the block");
  };
  for (const StateId state : refusal.answering) {
    admit(state);
    if (state != challenger && !defers_to(rules, state, seen)) {
      check_answer_by_blocks(rules, refusal.answers, state, refusal.challenge, blocks.by_state());
    }
    seen.insert(state);
  }
  for (const Removal& removal : refusal.refusing) {
    admit(removal.defender);
    require(removal.challenge == refusal.challenge, "a defender refuses another challenge");
    check_no_answer(rules, removal, std::cref(blocks), nullptr);
    seen.insert(removal.defender);
  }
  require(seen.size() == blocks.members(blocks.of(challenger)).size(),
          "a state of the block neither answers nor refuses");
  blocks.detach(smaller_side(refusal));
}

inline void check_trace(const Rules& rules, const Proof& proof, Blocks& blocks) {
  const bool by_signatures = proof.by_signatures.value_or(false);
  require(is_equivalence(rules.costs) || (proof.trace.empty() && !by_signatures),
          "a directed relation has no blocks to split");
  require(!by_signatures || rules.step != Step::weak, "signatures say nothing about weak steps");
  if (rules.step == Step::branching) {
    require(proof.trace.empty() && proof.orders.empty() && proof.removals.empty(),
            "only signatures tell states apart under branching");
    if (by_signatures) FormSplits(rules, blocks).refine();
    return;
  }
  Signatures signatures(rules, blocks);
  if (by_signatures) signatures.refine();
  const auto check = [&](const Split& split) {
    require(!split.test || !split.refusal, "there are two reasons");
    if (split.refusal) return split_by_refusal(rules, *split.refusal, blocks);
    const Test& test = given(split.test, "there is no reason");
    const std::vector<Gains> gains = CheckedTest(rules, blocks, test).gains;
    for (const Index stage : ids_below(gains.size())) {
      split_by_gains(rules, gains[stage], test.stages[stage].parts, blocks);
    }
  };
  for (const Index i : ids_below(proof.trace.size())) {
    within([&] { return "split " + std::to_string(i); }, [&] { check(proof.trace[i]); });
    if (by_signatures) signatures.refine();
  }
}

/// The pairs of `bound` in which the defender may gain as much as the challenger, in every test.
inline Related check_orders(const Rules& rules, const Proof& proof, const Blocks& blocks,
                            Related bound, const CheckedBorder* border) {
  std::vector<Gains> all;
  for (const Index i : ids_below(proof.orders.size())) {
    within([&] { return "order " + std::to_string(i); },
           [&] {
             CheckedTest test(rules, blocks, proof.orders[i], border);
             std::move(test.gains.begin(), test.gains.end(), std::back_inserter(all));
           });
  }
  return [all = std::move(all), bound = std::move(bound)](StateId u, StateId v) {
    return bound(u, v) && std::all_of(all.begin(), all.end(), [&](const Gains& gains) {
             return gains[u].least <= gains[v].most;
           });
  };
}

}  // namespace cpa::detail::checker
