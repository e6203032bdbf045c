#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/graph/rounded_paths.hpp>
#include <cpa/lp/detail/solver_ref.hpp>
#include <cpa/transition/detail/circulation.hpp>
#include <cpa/transition/weak_transition.hpp>

namespace cpa::detail {

/// Answers a `TransitionQuery` on the part of its network from which a stop is almost sure.
template <Scalar Number, class Query>
class QuerySolver {
 public:
  using Found = std::optional<WeakTransition<Number>>;

  QuerySolver(const Automaton<Number>& automaton, const Query& query,
              const Context<Number>& context)
      : automaton_(automaton),
        query_(query),
        context_(context),
        graph_(phase_graph(automaton, query.from, query.action)),
        predecessors_(graph_.predecessors()) {
    for (const NodeId node : graph_.nodes()) {
      context.monitor.tick();
      const auto stops = [&](const auto& u) { return query.related(u.target, graph_.state(node)); };
      goal_.push_back(graph_.is_after(node) &&
                      std::any_of(query.to.begin(), query.to.end(), stops));
    }
    region_ = almost_surely_reaching(graph_, predecessors_, goal_, Flags(graph_.choice_count(), 1));
    for (const NodeId start : ids_below(query.from.size())) {
      is_possible_ = is_possible_ && region_.nodes[start] != 0;
    }
  }

  [[nodiscard]] Found cheapest() const {
    if (!is_possible_) return std::nullopt;
    return query_.to.size() == 1 ? shortest_path() : solve(std::nullopt);
  }

  [[nodiscard]] Found at_cost(const Number& cost) const {
    return is_possible_ ? solve(cost) : std::nullopt;
  }

  /// The greatest cost of a scheduler, or nothing if there is no bound. Some flow must exist.
  /// An unbounded LP proves nothing yet, since its costly cycle may be one that no scheduler feeds.
  [[nodiscard]] std::optional<Number> greatest_cost() const {
    const Network<Number> net = network();
    FlowLp<Number> lp(net);
    lp.minimize_cost(query_.structure, -1);
    lp::Solution<Number> dearest = context_.solver.solve(lp.problem);
    if (dearest.status == lp::Status::unbounded && forbid_circulations(lp, context_.solver)) {
      dearest = context_.solver.solve(lp.problem);
      if (dearest.status == lp::Status::unbounded) return std::nullopt;
    }
    if (dearest.status == lp::Status::optimal) return -dearest.objective;
    throw SolverError("the LP solver found no optimum where there must be one");
  }

 private:
  [[nodiscard]] Network<Number> network() const {
    NetworkBuilder<Number> builder(Access::data(automaton_), graph_, query_.from,
                                   [&](ChoiceId choice) { return region_.choices[choice] != 0; });
    for (const auto& [u, mass] : query_.to) builder.add_target(u, mass, query_.related);
    return std::move(builder).finish();
  }

  [[nodiscard]] Found solve(const std::optional<Number>& cost) const {
    const Network<Number> net = network();
    FlowLp<Number> lp(net);
    lp.minimize_cost(query_.structure);
    if (cost) lp.bound_cost(query_.structure, lp::Sense::equal, *cost);
    const auto flow = feasible_flow(lp, context_.solver, cost.has_value());
    return flow ? Found(transition_of_flow(automaton_, net, *flow, true)) : std::nullopt;
  }

  [[nodiscard]] WeakTransition<Number> shortest_path() const {
    const auto cost_of = [&](ChoiceId choice) {
      return automaton_.cost_of(graph_.transition(choice), query_.structure);
    };
    const ValuePool<Number>& values = Access::data(automaton_).values;
    const CheapestWays<Number> paths(graph_, predecessors_, goal_, region_.choices, values, cost_of,
                                     context_.monitor);
    std::vector<Number> start;
    for (const auto& branch : query_.from) start.push_back(branch.probability);
    const std::vector<Number> visits = paths.visits(std::move(start), context_.monitor);

    FlowReader<Number> reader(automaton_);
    for (const NodeId node : graph_.nodes()) {
      const bool acted = graph_.is_after(node) && !graph_.trace().starts_after();
      const Phase phase = acted ? Phase::after : Phase::before;
      if (paths.policy[node] == no_index) {
        reader.add_stop(phase, graph_.state(node), visits[node]);
      } else {
        reader.add_use(phase, graph_.transition(paths.policy[node]), visits[node]);
      }
    }
    return std::move(reader).finish(query_.from);
  }

  const Automaton<Number>& automaton_;
  const Query& query_;
  Context<Number> context_;
  PhaseGraph graph_;
  Adjacency predecessors_;
  Flags goal_;
  AlmostSure<> region_;
  bool is_possible_ = true;
};

}  // namespace cpa::detail
