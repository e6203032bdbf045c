#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include <cpa/bisim/detail/core/answer_search.hpp>
#include <cpa/model/partition.hpp>

namespace cpa::detail {

/// A defender who spends all that it may on getting nearer to its next visible step, and makes no
/// detours. Since nothing that it saves is of use later, that is rarely wrong. Where it finds no
/// answer, there may still be one.
template <Scalar Number>
class EagerDefence {
 public:
  /// `cost_to_go` is by state a guess at the least cost of acting or of leaving its block.
  EagerDefence(const System<Number>& system, const Partition& blocks, Costs costs,
               const std::vector<double>& cost_to_go, const Context<Number>& context)
      : cost_to_go_(cost_to_go), search_(system, Step::weak, costs, context) {
    for (const StateId state : system.table.states()) {
      for (const TransitionId transition : system.table.transitions(state)) {
        bool is_inner = system.table.action[transition] == tau;
        double total = sum(cost_vector(system, system.table.cost[transition]));
        for (const StoredBranch branch : system.table.branches(transition)) {
          is_inner = is_inner && blocks(state, branch.target);
          total += convert<double>(system.probability(branch)) * cost_to_go[branch.target];
        }
        is_detour_.push_back(is_inner && total > (1 + 1e-6) * cost_to_go[state] + 1e-9);
      }
    }
    search_.exclude(is_detour_);
  }
  EagerDefence(const EagerDefence&) = delete;
  EagerDefence& operator=(const EagerDefence&) = delete;
  ~EagerDefence() = default;

  /// How far the defender is ahead. The pair where it lags most should be answered first, so that
  /// the others can share its partners.
  [[nodiscard]] double lead(StateId challenger, StateId defender) const {
    return cost_to_go_[challenger] - cost_to_go_[defender];
  }

  /// An answer that ends in `assumed` pairs, or else in `possible` ones that are far on.
  std::optional<Answer<Number>> answer(StateId defender, Challenge<Number> challenge,
                                       const Matches& assumed, const Matches& possible) {
    if (auto found = search_.find(defender, challenge, assumed, nearby)) return found;
    if (challenge.targets.size() > most_targets) return std::nullopt;
    const double reach = 1e-9 + sum(challenge.cost) * static_cast<double>(challenge.targets.size());
    // A target that has the defender for a partner keeps it. For the others lag counts convexly,
    // since the partner that lags most is the one that may fail.
    challenge.dislike = [&](Index target, StateId state) {
      if (assumed(target, defender)) return Number(state == defender ? 0 : 1 << 16);
      const double lag = std::clamp(lead(state, defender) / reach, -4.0, 2.0);
      return Number(static_cast<int>(256 * std::exp2(2 * lag)));
    };
    return search_.find(defender, challenge, possible);
  }

 private:
  static constexpr Index nearby = 8;  // nodes of a search
  static constexpr Index most_targets =
      100;  // with more, an optimum takes far longer than any answer

  static double sum(const std::vector<Number>& costs) {
    double total = 0;
    for (const Number& cost : costs) total += convert<double>(cost);
    return std::min(total, 1e100);
  }

  const std::vector<double>& cost_to_go_;
  std::vector<bool> is_detour_;  // by transition
  AnswerSearch<Number> search_;
};

}  // namespace cpa::detail
