#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/amortised/reachability.hpp>
#include <cpa/bisim/detail/amortised/tariff.hpp>
#include <cpa/bisim/detail/bisimilarity.hpp>
#include <cpa/bisim/detail/core/initial.hpp>
#include <cpa/graph/shortest_paths.hpp>

namespace cpa::detail {

/// What the credit game is played on, for one cost structure and any factor. States keep their
/// numbers, and the two models may share some.
///
/// Two roots are added, whose `start` transitions lead to the initial distributions, and are
/// answered by single transitions; the credit of the roots is that of the models. For the weak
/// step, an internal transition that may stay is repeated until it leaves, and one that never does
/// is dropped. That changes no credit: to answer the first form, mix staying with an answer to the
/// second.
template <Scalar Number>
class Arena {
 public:
  /// `bisimilarity` is W. The step is one of the paper's three.
  Arena(System<Number> models, const InitialSets<Number>& initial, const Partition& bisimilarity,
        Step its_step, const Context<Number>& context)
      : system(std::move(models)),
        step(its_step),
        right_root(system.table.state_count()),
        left_root(right_root + 1) {
    if (step == Step::weak) leave_loops();
    add_roots(initial, bisimilarity);
    for (const StateId state : system.table.states()) {
      for (const TransitionId transition : system.table.transitions(state)) {
        can_wait = can_wait || is_answered_by_staying(state, transition);
      }
    }
    const System<Number> costless = project(system, {});
    twins = detail::bisimilarity(observe(costless), Step::strong, Costs::ignore, context).partition;
    context.monitor.begin("least costs");
    if (step == Step::weak) silent_reach_ = Reachability(block_graph(false));
    add_goals(context.monitor);
  }

  [[nodiscard]] bool is_answered_by_staying(StateId defender, TransitionId challenge) const {
    const auto branches = system.table.branches(challenge);
    const auto stays = [&](StoredBranch branch) { return blocks(branch.target, defender); };
    return step == Step::weak && system.table.action[challenge] == tau &&
           std::all_of(branches.begin(), branches.end(), stays);
  }

  /// False only if no internal steps lead from one state to the block of the other.
  [[nodiscard]] bool may_reach(StateId from, StateId to) const {
    return silent_reach_.may_reach(blocks.block_of(from), blocks.block_of(to));
  }

  /// A lower bound on the credit of a pair of W: the right state can go to any goal at its least
  /// cost, and the left one must follow.
  [[nodiscard]] Amount<Number> lower_bound(StateId right, StateId left,
                                           const Tariff<Number>& tariff) const {
    Amount<Number> bound;
    for (const auto& cost : goal_costs) {
      if (!cost[right] || !cost[left]) continue;
      Amount<Number> difference = tariff.net(*cost[left], *cost[right]);
      if (below(bound, difference)) bound = std::move(difference);
    }
    return bound;
  }

  System<Number> system;
  Step step;
  StateId right_root;
  StateId left_root;
  ActionId start = tau;
  bool can_wait = false;  // whether staying answers some challenge
  Partition blocks;       // W
  Partition twins;        // strong bisimilarity with costs ignored: who can copy whom, step by step
  /// By goal, then by state: the least expected cost of getting there almost surely, if any. A goal
  /// is a union of blocks, or a visible action.
  std::vector<std::vector<std::optional<Number>>> goal_costs;
  std::vector<std::pair<std::vector<StateId>, ActionId>> goals;

 private:
  void leave_loops() {
    const TransitionTable old = std::exchange(system.table, {});
    TransitionTable& table = system.table;
    for (const StateId state : old.states()) {
      for (const TransitionId transition : old.transitions(state)) {
        const auto branches = old.branches(transition);
        const auto loop = std::find_if(branches.begin(), branches.end(),
                                       [&](StoredBranch branch) { return branch.target == state; });
        if (old.action[transition] != tau || loop == branches.end()) {
          table.all_branches.insert(table.all_branches.end(), branches.begin(), branches.end());
          table.close_transition(old.action[transition], old.cost[transition]);
        } else if (branches.size() > 1) {
          const Number leave = Number(1) - system.probability(*loop);
          const auto scaled = [&](ValueId id) {
            return system.values.intern(system.values[id] / leave);
          };
          for (const auto& [to, p] : branches) {
            if (to != state) table.all_branches.push_back({to, scaled(p)});
          }
          const std::array cost{scaled(system.costs[old.cost[transition]][0])};
          table.close_transition(tau, system.costs.intern(cost));
        }
      }
      table.close_state();
    }
  }

  void add_roots(const InitialSets<Number>& initial, const Partition& bisimilarity) {
    TransitionTable& table = system.table;
    for (const ActionId action : table.action) start = std::max(start, action);
    ++start;
    std::vector<BlockId> block_of;
    for (const StateId state : table.states()) block_of.push_back(bisimilarity.block_of(state));
    for (const auto* side : {&initial.right, &initial.left}) {
      SequencePool known;
      for (const auto& distribution : *side) {
        std::vector<Index> key;
        for (const auto& [to, p] : distribution)
          key.insert(key.end(), {to, system.values.intern(p)});
        if (const Index count = known.size(); known.intern(key) < count) continue;
        for (std::size_t at = 0; at < key.size(); at += 2) {
          table.all_branches.push_back({key[at], key[at + 1]});
        }
        table.close_transition(start, no_cost);
      }
      table.close_state();
      system.labels.push_back(system.labels.front());
      block_of.push_back(static_cast<BlockId>(bisimilarity.block_count()));
    }
    blocks = Partition(std::move(block_of));
  }

  [[nodiscard]] Adjacency block_graph(bool visible_too) const {
    return {static_cast<Index>(blocks.block_count()), [&](auto add) {
              for (const StateId state : system.table.states()) {
                for (const TransitionId transition : system.table.transitions(state)) {
                  if (!visible_too && system.table.action[transition] != tau) continue;
                  for (const StoredBranch branch : system.table.branches(transition)) {
                    add(blocks.block_of(state), blocks.block_of(branch.target));
                  }
                }
              }
            }};
  }

  /// The bottom components of the blocks, where every run can end; and a few labels and actions.
  void add_goals(Monitor& monitor) {
    constexpr std::size_t few = 3;
    const Adjacency graph = block_graph(true);
    const Components components = strongly_connected(graph);
    Flags is_bottom(components.count, 1);
    for (const BlockId block : ids_below(graph.size())) {
      for (const BlockId next : graph[block]) {
        if (components.of[next] != components.of[block]) is_bottom[components.of[block]] = 0;
      }
    }
    std::set<Flags> state_goals;
    const auto add_states = [&](const auto& contains) {
      Flags goal(system.table.state_count());
      for (const StateId state : ids_below(right_root)) goal[state] = contains(state) ? 1 : 0;
      if (state_goals.insert(goal).second) add_goal(std::move(goal), no_index, monitor);
    };
    add_states([&](StateId state) { return is_bottom[components.of[blocks.block_of(state)]]; });
    std::set<Index> labels;
    for (const Index label : system.labels) {
      if (labels.size() == few || !labels.insert(label).second) continue;
      add_states([&](StateId state) { return system.labels[state] == label; });
    }
    std::set<ActionId> actions;
    for (const ActionId action : system.table.action) {
      if (action == tau || action == start || actions.size() == few) continue;
      if (actions.insert(action).second) add_goal(Flags(system.labels.size()), action, monitor);
    }
  }

  /// The goal is to be in one of these states, or to take that action.
  void add_goal(Flags goal, ActionId action, Monitor& monitor) {
    ChoiceGraph graph(system.table, [&](StateId state, TransitionId) { return goal[state] == 0; });
    goal.push_back(1);
    const NodeId acted = graph.add_node();
    for (const ChoiceId choice : graph.choices()) {
      if (system.table.action[graph.transition(choice)] == action) graph.redirect(choice, acted);
    }
    const Adjacency predecessors = graph.predecessors();
    const auto region =
        almost_surely_reaching(graph, predecessors, goal, Flags(graph.choice_count(), 1));
    const auto cost_of = [&](ChoiceId choice) { return system.cost(graph.transition(choice), 0); };
    ShortestPaths<Number> paths(graph, predecessors, goal, region.choices, system.values, cost_of,
                                monitor);
    const auto is_zero = [](const Number& cost) { return sign(cost) == 0; };
    if (std::all_of(paths.cost.begin(), paths.cost.end(), is_zero)) return;
    goal.pop_back();
    goals.emplace_back(positions_set(goal), action);
    auto& costs = goal_costs.emplace_back(graph.node_count());
    for (const NodeId node : positions_set(region.nodes)) costs[node] = std::move(paths.cost[node]);
  }

  Reachability silent_reach_;
};

}  // namespace cpa::detail
