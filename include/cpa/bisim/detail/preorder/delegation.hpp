#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <vector>

#include <cpa/bisim/detail/core/answer_search.hpp>

namespace cpa::detail {

/// Weak answers that leave the work to other partners of the challenger, who must answer the same
/// challenge anyway. The whole answer may wind through much of the model, where these take a step.
/// Each makes progress, so that someone does answer in the end.
template <Scalar Number>
class Delegation {
 public:
  using Found = std::optional<Answer<Number>>;
  using IsPartner = std::function<bool(StateId)>;

  Delegation(const System<Number>& system, AnswerSearch<Number>& search)
      : system_(system), search_(search) {}

  /// Free steps to states that take over all challenges. No state may get its own back that way.
  Found wholly(StateId challenger, StateId defender, const IsPartner& takes_over) {
    const auto steps = system_.table.transitions(defender);
    const auto is_free = [&](TransitionId step) { return system_.is_free_internal(step); };
    if (std::none_of(steps.begin(), steps.end(), is_free)) return std::nullopt;
    const Challenge<Number> wait{tau, cost_vector(system_, no_cost), {{{challenger, Number(1)}}}};
    return search_.find(
        defender, wait, [&](Index, StateId state) { return takes_over(state); }, nearby);
  }

  /// Whether free steps that lead from one state to the other cannot lead back.
  bool is_beyond(StateId later, StateId earlier) {
    if (components_.empty()) {
      const ChoiceGraph free(system_.table, [&](StateId, TransitionId step) {
        return system_.is_free_internal(step);
      });
      components_ = free.components(Flags(free.choice_count(), 1)).of;
    }
    return components_[later] != components_[earlier];
  }

  /// One step that answers a share of an internal challenge, for that share of its cost, and else
  /// leads to partners of the challenger.
  Found partly(StateId challenger, StateId defender, const Challenge<Number>& challenge,
               const Matches& matches, const IsPartner& is_partner) {
    const auto is_challenger = [&](const auto& wanted) { return wanted.target == challenger; };
    if (challenge.action != tau || !challenge.moves.empty() ||
        std::any_of(challenge.targets.begin(), challenge.targets.end(), is_challenger)) {
      return std::nullopt;
    }
    const Matches or_retries = [&](Index target, StateId state) {
      return target == challenger ? is_partner(state) : matches(target, state);
    };
    for (const TransitionId step : system_.table.transitions(defender)) {
      if (system_.table.action[step] != tau) continue;
      for (const Number& share :
           {matching_share(step, challenge, matches), paid_share(step, challenge)}) {
        if (sign(share) <= 0 || !below(share, Number(1))) continue;
        const Challenge<Number> part = share_of(challenge, share, challenger);
        if (Found found = search_.answer_by(step, part, or_retries)) return found;
      }
    }
    return std::nullopt;
  }

 private:
  static constexpr Index nearby = 20;  // nodes of a search

  [[nodiscard]] Number matching_share(TransitionId step, const Challenge<Number>& challenge,
                                      const Matches& matches) const {
    Number share(0);
    for (const StoredBranch branch : system_.table.branches(step)) {
      const auto is_met = [&](const auto& wanted) { return matches(wanted.target, branch.target); };
      if (std::any_of(challenge.targets.begin(), challenge.targets.end(), is_met)) {
        share += system_.probability(branch);
      }
    }
    return share;
  }

  [[nodiscard]] Number paid_share(TransitionId step, const Challenge<Number>& challenge) const {
    Number share(0);
    for (const Index i : ids_below(challenge.cost.size())) {
      if (sign(challenge.cost[i]) <= 0) continue;
      share = std::max(share, system_.cost(step, i) / challenge.cost[i]);
    }
    return share;
  }

  static Challenge<Number> share_of(Challenge<Number> challenge, const Number& share,
                                    StateId challenger) {
    for (Number& cost : challenge.cost) cost *= share;
    for (auto& wanted : challenge.targets) wanted.probability *= share;
    challenge.targets.push_back({{challenger, Number(1) - share}});
    return challenge;
  }

  const System<Number>& system_;
  AnswerSearch<Number>& search_;
  std::vector<Index> components_;  // by state, of the free steps
};

}  // namespace cpa::detail
