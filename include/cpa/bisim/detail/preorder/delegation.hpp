#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <utility>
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

  Delegation(const System<Number>& system, AnswerSearch<Number>& search,
             const Context<Number>& context)
      : system_(system),
        search_(search),
        context_(context),
        seen_(system, Step::weak, context.monitor) {}

  /// Free steps to states that take over all challenges. `takes_over` must follow a well-founded
  /// order.
  Found wholly(StateId challenger, StateId defender, const IsPartner& takes_over) {
    const auto steps = system_.table.transitions(defender);
    const auto is_free = [&](TransitionId step) { return system_.is_free_internal(step); };
    if (std::none_of(steps.begin(), steps.end(), is_free)) return std::nullopt;
    const Challenge<Number> wait{tau, cost_vector(system_, no_cost), {{{challenger, Number(1)}}}};
    return search_.find(
        defender, wait, [&](Index, StateId state) { return takes_over(state); }, nearby);
  }

  /// Such an order, which free steps mostly descend. It goes by their components. Within one, the
  /// states that have nothing but free steps rank higher, in the order of their own components.
  std::pair<Index, Index> rank(StateId state) {
    if (components_.empty()) {
      components_ = components_of_free_steps([](StateId) { return true; });
      idle_components_ = components_of_free_steps([&](StateId from) { return is_idle(from); });
    }
    return {components_[state], is_idle(state) ? 1 + idle_components_[state] : 0};
  }

  /// A few steps that answer a share of an internal challenge, for that share of its cost, and else
  /// lead to partners of the challenger. An LP makes the share as large as it can be.
  Found partly(StateId challenger, StateId defender, const Challenge<Number>& challenge,
               const Matches& matches, const IsPartner& is_partner) {
    const auto is_challenger = [&](const auto& wanted) { return wanted.target == challenger; };
    if (challenge.action != tau || !challenge.moves.empty() ||
        std::any_of(challenge.targets.begin(), challenge.targets.end(), is_challenger)) {
      return std::nullopt;
    }
    Challenge<Number> none_of_it = challenge;
    for (auto& wanted : none_of_it.targets) wanted.probability = Number(0);
    none_of_it.targets.push_back({{challenger, Number(1)}});
    const Matches or_retries = [&](Index target, StateId state) {
      return target == challenger ? is_partner(state) : matches(target, state);
    };
    seen_.restart(defender, none_of_it, or_retries);
    seen_.grow([](TransitionId) { return true; });
    const Network<Number> network = seen_.network(seen_.surely_reaching(seen_.can_stop).choices,
                                                  seen_.graph.node_count(), false);

    FlowLp<Number> flow(network);
    const lp::ColumnId share = flow.problem.add_column(Number(-1));
    const std::vector<lp::RowId> rows = flow.rows_of(Network<Number>::Kind::lifting);
    for (const Index i : ids_below(challenge.targets.size())) {
      flow.problem.add(rows[i], share, -challenge.targets[i].probability);
    }
    flow.problem.add(rows.back(), share, Number(1));
    for (const Index i : ids_below(challenge.cost.size())) {
      flow.problem.add(flow.bound_cost(i, lp::Sense::at_most, Number(0)), share,
                       -challenge.cost[i]);
    }
    const lp::Solution<Number> most = context_.solver.solve(flow.problem);
    if (most.status != lp::Status::optimal || !below(least_share(), most.values[share]))
      return std::nullopt;
    return answer_of_flow(network, flow.flow(most.values));
  }

 private:
  static constexpr Index nearby = 20;  // nodes of a search

  [[nodiscard]] bool is_idle(StateId state) const {
    const auto steps = system_.table.transitions(state);
    return std::all_of(steps.begin(), steps.end(),
                       [&](TransitionId step) { return system_.is_free_internal(step); });
  }

  template <class Includes>
  [[nodiscard]] std::vector<Index> components_of_free_steps(const Includes& includes) const {
    const ChoiceGraph free(system_.table, [&](StateId from, TransitionId step) {
      return system_.is_free_internal(step) && includes(from);
    });
    return free.components(Flags(free.choice_count(), 1)).of;
  }

  /// Retries would multiply a solver's rounding error by the inverse of the share.
  static Number least_share() { return Number(1) / Number(32); }

  const System<Number>& system_;
  AnswerSearch<Number>& search_;
  Context<Number> context_;
  SearchGraph<Number> seen_;
  std::vector<Index> components_;  // by state
  std::vector<Index> idle_components_;
};

}  // namespace cpa::detail
