#pragma once

#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/search_graph.hpp>
#include <cpa/lp/detail/solver_ref.hpp>
#include <cpa/transition/detail/flow_lp.hpp>

namespace cpa::detail {

/// Why a defender has no answer: under these rewards and prices, the challenge gains more than any
/// of its weak transitions that could be sure to end in the targets.
template <Scalar Number>
struct Objection {
  std::vector<Number> reward;  // by target; positive
  std::vector<Number> price;   // by structure
};

/// Finds the objection with the widest margin, as the duals of an LP for the least shortfall: the
/// defender may stop anywhere, and miss each mass and each cost by that much.
template <Scalar Number>
class ObjectionSearch {
 public:
  ObjectionSearch(const System<Number>& system, const Context<Number>& context)
      : context_(context), seen_(system, Step::weak, context.monitor) {}

  /// Prices are positive unless the defender `must_spend` all of the challenge's cost.
  std::optional<Objection<Number>> find(StateId defender, const Challenge<Number>& challenge,
                                        const Matches& matches, bool must_spend) {
    for (seen_.restart(defender, challenge, matches);;) {
      seen_.grow([](TransitionId) { return true; });
      const Flags usable = seen_.surely_reaching(seen_.with_frontier(seen_.can_stop)).choices;
      const bool is_whole = seen_.frontier_of(usable).empty();
      auto found = solve(seen_.network(usable, seen_.graph.node_count(), true), challenge,
                         must_spend && is_whole);
      if (found || is_whole) return found;
    }
  }

 private:
  using Kind = typename Network<Number>::Kind;

  [[nodiscard]] std::optional<Objection<Number>> solve(const Network<Number>& network,
                                                       const Challenge<Number>& challenge,
                                                       bool must_spend) const {
    FlowLp<Number> flow(network);
    lp::Problem<Number>& problem = flow.problem;
    const lp::ColumnId shortfall = problem.add_column(Number(1));
    const std::vector<lp::RowId> masses = flow.rows_of(Kind::lifting);
    const auto may_stop = [&](lp::RowId row) {
      problem.add(row, problem.add_column(), Number(-1));
    };
    for (const lp::RowId row : flow.rows_of(Kind::state)) may_stop(row);
    for (const lp::RowId row : masses) {
      may_stop(row);
      problem.add(row, shortfall, Number(1));
    }
    std::vector<Number> scale;
    std::vector<std::pair<Index, lp::RowId>> costs;
    for (const Index i : ids_below(challenge.cost.size())) {
      const auto bound = [&](lp::Sense sense, const Number& slack) {
        costs.emplace_back(i, flow.bound_cost(i, sense, challenge.cost[i]));
        problem.add(costs.back().second, shortfall, slack);
      };
      scale.push_back(sign(challenge.cost[i]) > 0 ? challenge.cost[i] : Number(1));
      bound(lp::Sense::at_most, -scale[i]);
      if (must_spend) bound(lp::Sense::at_least, scale[i]);
    }
    const lp::Solution<Number> least = context_.solver.solve(problem);
    if (least.status != lp::Status::optimal || sign(least.objective) <= 0 ||
        least.duals.size() != problem.rows().size()) {
      return std::nullopt;
    }
    Objection<Number> objection;
    // A certificate knows the targets by their rewards, so the margin is added to each.
    for (const lp::RowId row : masses)
      objection.reward.push_back(least.objective + std::max(least.duals[row], Number(0)));
    // Part of the margin goes to the prices, or some cycle would cost exactly nothing.
    const Number spare = least.objective / Number(4 * static_cast<int>(1 + scale.size()));
    for (const Number& unit : scale) objection.price.push_back(spare / unit);
    for (const auto& [i, row] : costs) {
      if (must_spend || sign(least.duals[row]) < 0) objection.price[i] -= least.duals[row];
    }
    return objection;
  }

  Context<Number> context_;
  SearchGraph<Number> seen_;
};

}  // namespace cpa::detail
