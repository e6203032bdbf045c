#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/system.hpp>
#include <cpa/graph/shortest_paths.hpp>

namespace cpa::detail {

/// What a model checker would say of one goal, exactly and by state: to get to one of some states,
/// or to take an action. A cost is infinite, which is nothing here, unless the goal is sure.
template <Scalar Number>
class GoalValues {
 public:
  using Values = std::vector<std::optional<Number>>;

  GoalValues(const System<Number>& system, Flags goal, ActionId action, Monitor& monitor)
      : system_(system),
        monitor_(monitor),
        goal_(std::move(goal)),
        graph_(system.table, [&](StateId state, TransitionId) { return goal_[state] == 0; }) {
    monitor.spend(Work{10} * system.table.all_branches.size());
    goal_.push_back(1);
    const NodeId acted = graph_.add_node();
    for (const ChoiceId choice : graph_.choices()) {
      if (system.table.action[graph_.transition(choice)] == action) graph_.redirect(choice, acted);
    }
    predecessors_ = graph_.predecessors();
  }

  [[nodiscard]] Values greatest_probability() const { return greatest_probability(goal_); }

  [[nodiscard]] Values least_probability() const {
    Values values = greatest_probability(avoiding());
    for (auto& value : values) value = Number(1) - value.value();
    return values;
  }

  [[nodiscard]] Values least_cost(Index structure) const {
    return cost(almost_surely_reaching(graph_, predecessors_, goal_, all_choices()), structure, 1);
  }

  [[nodiscard]] Values greatest_cost(Index structure) const {
    const std::vector<ChoiceId> to_avoid =
        attractor(graph_, predecessors_, avoiding(), all_choices());
    AlmostSure<> region{avoiding(), {}};
    for (const NodeId node : graph_.nodes()) {
      region.nodes[node] = region.nodes[node] == 0 && to_avoid[node] == no_index ? 1 : 0;
    }
    for (const ChoiceId choice : graph_.choices()) {
      region.choices.push_back(region.nodes[graph_.source(choice)]);
    }
    return cost(region, structure, -1);
  }

 private:
  [[nodiscard]] Flags all_choices() const { return Flags(graph_.choice_count(), 1); }

  /// The nodes from which some scheduler never gets to the goal.
  [[nodiscard]] Flags avoiding() const {
    Flags avoids(graph_.node_count(), 1);
    Flags is_safe = all_choices();
    std::vector<Index> safe_choices;
    for (const NodeId node : graph_.nodes()) safe_choices.push_back(size_of(graph_.choices(node)));
    breadth_first(graph_.node_count(), positions_set(goal_), [&](NodeId node, const auto& visit) {
      avoids[node] = 0;
      for (const ChoiceId choice : predecessors_[node]) {
        const NodeId source = graph_.source(choice);
        if (std::exchange(is_safe[choice], 0) != 0 && --safe_choices[source] == 0) visit(source);
      }
    });
    return avoids;
  }

  /// Where the targets are sure, no arithmetic is needed.
  [[nodiscard]] Values greatest_probability(const Flags& targets) const {
    const auto sure = almost_surely_reaching(graph_, predecessors_, targets, all_choices());
    typename PolicyIteration<Number>::Rewards rewards;
    for (const NodeId node : positions_set(sure.nodes)) rewards.emplace_back(node, Number(1));
    const Components order = graph_.components(all_choices());
    PolicyIteration<Number> stopping(
        graph_, predecessors_, order, system_.values, [](ChoiceId) { return Number(0); }, monitor_);
    stopping.stop_optimally(rewards);
    Values values;
    for (const NodeId node : graph_.nodes()) values.emplace_back(stopping.value(node));
    return values;
  }

  [[nodiscard]] Values cost(const AlmostSure<>& region, Index structure, int sense) const {
    const auto cost_of = [&](ChoiceId choice) {
      return Number(sense) * system_.cost(graph_.transition(choice), structure);
    };
    const ShortestPaths<Number> paths(graph_, predecessors_, goal_, region.choices, system_.values,
                                      cost_of, monitor_);
    Values values(graph_.node_count());
    for (const NodeId node : positions_set(region.nodes)) {
      values[node] = Number(sense) * paths.cost[node];
    }
    return values;
  }

  const System<Number>& system_;
  Monitor& monitor_;
  Flags goal_;
  ChoiceGraph graph_;
  Adjacency predecessors_;
};

}  // namespace cpa::detail
