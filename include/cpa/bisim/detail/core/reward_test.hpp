#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <optional>
#include <span>
#include <vector>

#include <cpa/bisim/detail/core/system.hpp>
#include <cpa/graph/path_bounds.hpp>
#include <cpa/graph/shortest_paths.hpp>

namespace cpa::detail {

/// An observer who sees blocks and actions, and charges for them. The outcome of a state is the
/// least that it can expect to be charged. A state that answers another at no greater cost has no
/// greater outcome, provided that the relation lies within the blocks. This is reward testing
/// (Deng, van Glabbeek, Morgan and Zhang, ESOP 2007), with a price on cost.
///
/// A run has three stages, and each state has an outcome for starting in each.
///  - leaving: it takes internal steps until it is outside the block where it began;
///  - acting: it takes internal steps and observed actions, and after each action chance may end
///    this stage;
///  - stopping: it takes internal steps, and pays for the block where it stops.
///
/// The last stage alone shows only the best block within reach. The first makes the nearest blocks
/// count, for all blocks at once, and the second looks many actions ahead.
template <Scalar Number>
struct RewardTest {
  enum class Role : std::uint8_t { forbidden, internal, observed };

  std::vector<Number> price{};        // by structure; negative only if costs must be equal
  std::vector<Number> stop_charge{};  // by block
  Number give_up{0};                  // to stop in an earlier stage; at least every stop charge
  bool acting_is_optional = false;    // whether the stop charges hold in the second stage too
  std::vector<Role> role{};           // by action
  std::vector<Number> toll{};         // by observed action; not negative
  Number end_of_acting{1};            // its chance after an action
  /// By block, unless it is empty. Then a run may take only steps after which it could still be
  /// sure to end in one of these, after an observed action if there is any.
  Flags confined_to{};
};

/// What a test has shown, by stage and then by state.
template <Scalar Number>
struct TestOutcomes {
  std::vector<std::vector<Interval>> bounds{};  // or ranks, if the outcomes are exact
  std::vector<std::vector<Number>> exact{};
};

/// A test and a system together, as a shortest-path problem. It takes linear time to build.
template <Scalar Number>
class TestRun {
 public:
  /// By stage, then by state. They are only for comparing, within a stage: where two do not
  /// overlap, the outcomes are in that order.
  using Outcomes = std::vector<std::vector<Interval>>;

  /// `surcharge`, unless it is empty, is by state the cost of stopping there.
  TestRun(const System<Number>& system, std::span<const BlockId> blocks,
          const RewardTest<Number>& test, Monitor& monitor, std::span<const Number> surcharge = {})
      : system_(system),
        blocks_(blocks),
        test_(test),
        surcharge_(surcharge),
        monitor_(monitor),
        values_(system.values),
        acts_(std::count(test.role.begin(), test.role.end(), Role::observed) > 0),
        graph_(goal() + 1),
        after_action_(acts_ ? system.table.transition_count() : 0, no_index) {
    monitor.spend(Work{4} * stage_count() * (blocks.size() + system.table.all_branches.size()));
    for (const CostId cost : ids_below(system.costs.size())) {
      Number& total = charges_.emplace_back(0);
      for (const Index i : ids_below(test.price.size())) {
        total += test.price[i] * system.values[system.costs[cost][i]];
      }
    }
    first_stop_ = size_of(charges_);
    charges_.insert(charges_.end(), test.stop_charge.begin(), test.stop_charge.end());
    give_up_ = add_charge(test.give_up);
    first_toll_ = size_of(charges_);
    charges_.insert(charges_.end(), test.toll.begin(), test.toll.end());
    for (const Index stage : ids_below(stage_count())) {
      for (const StateId state : system.table.states()) add_choices(stage, state);
    }
    for (const TransitionId transition : ids_below(after_action_.size())) {
      if (after_action_[transition] != no_index) add_aftermath(transition);
    }
    usable_.assign(graph_.choice_count(), 1);
    if (!test.confined_to.empty()) confine();
  }

  /// Nothing, if the numbers are beyond floating point.
  [[nodiscard]] std::optional<Outcomes> bounds(Index patience) const {
    bool in_range = true;
    const auto rounded = [&](const auto& numbers) {
      std::vector<double> all;
      for (const Index i : ids_below(numbers.size()))
        in_range &= PathBounds::append(all, numbers[i]);
      return all;
    };
    const std::vector<double> probabilities = rounded(values_);
    const std::vector<double> charges = rounded(charges_);
    if (!in_range) return std::nullopt;
    // An inexact type equates numbers that differ a little, and those differences add up.
    const double blur = is_exact<Number> ? 0 : 1e-5;
    const auto [lowest, highest] = std::minmax_element(charges.begin(), charges.end());
    const double scale = std::max(-*lowest, *highest / 1e4);
    const PathBounds least(graph_, usable_, probabilities, charges, patience, monitor_);
    Outcomes outcomes(stage_count());
    for (const Index stage : ids_below(stage_count())) {
      for (const StateId state : system_.table.states()) {
        const Interval outcome = least[node(stage, state)];
        const double margin = blur * (scale + std::abs(outcome.high));
        outcomes[stage].push_back({outcome.low - margin, outcome.high + margin});
      }
    }
    return outcomes;
  }

  /// The rank of each exact outcome among those of its block. Nothing, if a run could go on gaining
  /// for ever. `exact` gets the outcomes themselves.
  [[nodiscard]] std::optional<Outcomes> ranks(
      std::vector<std::vector<Number>>* exact = nullptr) const {
    if (may_gain_on_a_cycle()) return std::nullopt;
    Flags is_goal(graph_.node_count());
    is_goal[goal()] = 1;
    const ShortestPaths<Number> least(
        graph_, graph_.predecessors(), is_goal, usable_, values_,
        [this](ChoiceId choice) { return charges_[graph_.transition(choice)]; }, monitor_);
    std::vector<StateId> states(blocks_.size());
    std::iota(states.begin(), states.end(), 0);
    Outcomes outcomes(stage_count(), std::vector<Interval>(states.size()));
    for (const Index stage : ids_below(stage_count())) {
      const auto first = least.cost.begin() + node(stage, 0);
      if (exact != nullptr) exact->emplace_back(first, first + size_of(states));
      const auto before = [&](StateId a, StateId b) {
        if (blocks_[a] != blocks_[b]) return blocks_[a] < blocks_[b];
        monitor_.spend(arithmetic_effort(least.cost[node(stage, a)]) / 4);
        return least.cost[node(stage, a)] < least.cost[node(stage, b)];
      };
      std::sort(states.begin(), states.end(), before);
      double rank = 0;
      for (const Index i : ids_below(states.size())) {
        if (i > 0 && before(states[i - 1], states[i])) ++rank;
        outcomes[stage][states[i]] = {rank, rank};
      }
    }
    return outcomes;
  }

 private:
  using Role = typename RewardTest<Number>::Role;
  static constexpr Index leaving = 0;
  static constexpr Index second = 1;  // acting, or stopping if no action is observed

  [[nodiscard]] Index stage_count() const { return acts_ ? 3 : 2; }
  [[nodiscard]] Index stopping() const { return stage_count() - 1; }
  [[nodiscard]] NodeId node(Index stage, StateId state) const {
    return stage * size_of(blocks_) + state;
  }
  [[nodiscard]] NodeId goal() const { return node(stage_count(), 0); }

  [[nodiscard]] bool may_gain_on_a_cycle() const {
    const auto is_negative = [](const Number& value) { return sign(value) < 0; };
    if (std::none_of(test_.price.begin(), test_.price.end(), is_negative)) return false;
    const Components ends = end_components(graph_, usable_);
    const auto choices = graph_.choices();
    return std::any_of(choices.begin(), choices.end(), [&](ChoiceId choice) {
      const auto stays = [&](auto next) {
        return ends.of[next.node] == ends.of[graph_.source(choice)];
      };
      const auto next = graph_.successors(choice);
      return usable_[choice] != 0 && is_negative(charges_[graph_.transition(choice)]) &&
             std::all_of(next.begin(), next.end(), stays);
    });
  }

  Index add_charge(Number charge) {
    charges_.push_back(std::move(charge));
    return size_of(charges_) - 1;
  }

  void add_choices(Index stage, StateId state) {
    const TransitionTable& table = system_.table;
    const bool by_block = stage == stopping() || (stage == second && test_.acting_is_optional);
    Index stop = by_block ? first_stop_ + blocks_[state] : give_up_;
    if (!surcharge_.empty() && surcharge_[state] != Number(0)) {
      stop = add_charge(charges_[stop] + test_.price[0] * surcharge_[state]);
    }
    graph_.add_choice(node(stage, state), stop);
    graph_.add_successor(goal(), one_value);
    for (const TransitionId transition : table.transitions(state)) {
      const Role role = test_.role[table.action[transition]];
      if (role == Role::forbidden || (role == Role::observed && stage == stopping())) continue;
      graph_.add_choice(node(stage, state), table.cost[transition]);
      if (role == Role::observed) {
        add_chance_to_end(transition);
        continue;
      }
      for (const auto& [target, probability] : table.branches(transition)) {
        const bool leaves = stage == leaving && blocks_[target] != blocks_[state];
        graph_.add_successor(node(leaves ? second : stage, target), probability);
      }
    }
  }

  void add_chance_to_end(TransitionId transition) {
    NodeId& ends = after_action_[transition];
    if (ends == no_index) {
      ends = graph_.add_node();
      if (goes_on_ != zero_value) graph_.add_node();
    }
    graph_.add_successor(ends, ends_);
    if (goes_on_ != zero_value) graph_.add_successor(ends + 1, goes_on_);
  }

  /// The toll is paid only by the runs that end the stage, so that it weighs as much as their stop.
  void add_aftermath(TransitionId transition) {
    const auto add = [&](NodeId from, Index charge, Index stage) {
      graph_.add_choice(from, charge);
      for (const auto& [target, probability] : system_.table.branches(transition)) {
        graph_.add_successor(node(stage, target), probability);
      }
    };
    add(after_action_[transition], first_toll_ + system_.table.action[transition], stopping());
    if (goes_on_ != zero_value) add(after_action_[transition] + 1, no_cost, second);
  }

  void confine() {
    monitor_.spend(Work{10} * graph_.choice_count());
    Flags is_end(graph_.node_count());
    for (const StateId state : system_.table.states()) {
      is_end[node(stopping(), state)] = test_.confined_to[blocks_[state]];
      // A weak internal transition may end in the block where it began.
      if (!acts_) is_end[node(leaving, state)] = test_.confined_to[blocks_[state]];
    }
    usable_ = almost_surely_reaching(graph_, graph_.predecessors(), is_end, usable_).choices;
    for (const NodeId from : graph_.nodes()) {
      if (from != goal()) usable_[graph_.choices(from)[0]] = 1;  // to stop, or else the only one
    }
  }

  const System<Number>& system_;
  std::span<const BlockId> blocks_;  // by state
  const RewardTest<Number>& test_;
  std::span<const Number> surcharge_;
  Monitor& monitor_;
  ValuePool<Number> values_;
  ValueId ends_ = values_.intern(test_.end_of_acting);
  ValueId goes_on_ = values_.intern(Number(1) - test_.end_of_acting);
  bool acts_;
  ChoiceGraph graph_;  // its choices stand for charges
  Flags usable_;
  std::vector<NodeId> after_action_;  // by transition
  std::vector<Number> charges_;       // the price of each CostId, and then:
  Index first_stop_ = 0;
  Index give_up_ = 0;
  Index first_toll_ = 0;
};

}  // namespace cpa::detail
