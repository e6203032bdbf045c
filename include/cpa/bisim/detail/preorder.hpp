#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/answer_search.hpp>
#include <cpa/bisim/detail/border.hpp>
#include <cpa/bisim/detail/goal_costs.hpp>
#include <cpa/bisim/detail/initial.hpp>
#include <cpa/bisim/detail/pair_game.hpp>
#include <cpa/model/reachable.hpp>

namespace cpa::detail {

/// The initial sets of the two models, as states of one system.
template <Scalar Number>
struct Sides {
  std::vector<Distribution<Number>> left;
  std::vector<Distribution<Number>> right;
};

/// The relation C of the directed relations, explored from the pairs that the verdict needs.
///
/// C can be quadratic in a block, but a yes needs only about one partner for each state. So an
/// answer prefers pairs that are assumed already, and one transition to a weak one. The two sides
/// may share states, and every state answers itself.
template <Scalar Number>
class Preorder {
 public:
  using Pair = PairGame::Pair;

  /// For weak `minor` the system must have one cost structure.
  Preorder(const System<Number>& system, const Partition& bisimilarity, const Options& options,
           const Context<Number>& context)
      : system_(system),
        bisimilarity_(bisimilarity),
        monitor_(context.monitor),
        search_(system, options.step, options.costs, context),
        game_([this](Pair pair, std::vector<Pair>& used) { return check(pair, used); },
              context.monitor) {
    context.monitor.begin("preorder");
    if (is_weak_minor(options)) border_.emplace(system, bisimilarity, context.monitor);
  }

  /// The verdict, given that the bisimilarity relates the two sides.
  bool relates(const Sides<Number>& sides) {
    const auto cheaper = [&](const auto& right, const auto& left) { return lifts(right, left); };
    return each_has_partner(sides.right, sides.left, bisimilarity_, cheaper) &&
           (!border_ || without_partner(sides) == no_state);
  }

  bool holds(StateId right, StateId left) {
    return right == left || (bisimilarity_(right, left) && game_.holds({right, left}));
  }

  bool lifts(const Distribution<Number>& right, const Distribution<Number>& left) {
    const auto possible = [&](StateId u, StateId v) { return is_possible(u, v); };
    while (const auto weights = weighting(right, left, possible)) {
      const auto good = [&](const Weight<Number>& weight) { return holds(weight.from, weight.to); };
      if (std::all_of(weights->begin(), weights->end(), good)) return true;
    }
    return false;
  }

  /// A state of the right side that C relates to no state of the left one, or `no_state`.
  StateId without_partner(const Sides<Number>& sides) {
    const ReachableStates left = reachable_states(system_.table, sides.left);
    const ReachableStates right = reachable_states(system_.table, sides.right);
    // Border states come first: they are the nearest to whatever a challenge asks for.
    const Adjacency candidates(static_cast<Index>(bisimilarity_.block_count()), [&](auto add) {
      for (const bool on_border : {true, false}) {
        for (const StateId state : system_.table.states()) {
          if (left(state) == no_state || border_->contains(state) != on_border) continue;
          add(bisimilarity_.block_of(state), state);
        }
      }
    });
    std::vector<StateId> partner(system_.table.state_count(), no_state);
    for (const auto& [u, v] : game_.proven_pairs()) partner[u] = v;
    for (const StateId state : system_.table.states()) {
      if (left(state) != no_state) partner[state] = state;
      if (right(state) == no_state || partner[state] != no_state) continue;
      const StateId likely = partner[border_->exit(state)];
      const auto block = candidates[bisimilarity_.block_of(state)];
      const auto suits = [&](StateId candidate) { return holds(state, candidate); };
      if ((likely == no_state || !suits(likely)) &&
          std::none_of(block.begin(), block.end(), suits)) {
        return state;
      }
    }
    return no_state;
  }

  /// After a yes: the pairs of distinct states that it rests on.
  std::vector<Pair> witness() { return game_.proven_pairs(); }

 private:
  [[nodiscard]] bool is_possible(StateId right, StateId left) const {
    return right == left || (bisimilarity_(right, left) && !is_dearer(right, left) &&
                             !game_.is_removed({right, left}));
  }

  [[nodiscard]] bool is_dearer(StateId right, StateId left) const {
    return goal_costs_ && goal_costs_->exceed(left, right);
  }

  /// They may need long numbers, so they wait until the searches have cost as much. Weak `minor`
  /// does not bound them.
  void learn_goal_costs_when_due() {
    if (border_ || goal_costs_ || search_.work() < system_.table.all_branches.size()) return;
    goal_costs_.emplace(system_, monitor_);
    game_.recheck([&](Pair pair) { return is_dearer(pair.first, pair.second); });
  }

  bool check(Pair pair, std::vector<Pair>& used) {
    learn_goal_costs_when_due();
    if (is_dearer(pair.first, pair.second)) return false;
    for (const TransitionId transition : system_.table.transitions(pair.first)) {
      auto challenge = border_ ? border_->extend(transition) : std::nullopt;
      const bool to_border = challenge.has_value();
      if (!to_border)
        challenge = challenge_of(system_, transition, system_.table.branches(transition));

      const auto possible = [&](StateId u, StateId v) {
        return (!to_border || border_->contains(v)) && is_possible(u, v);
      };
      const auto assumed = [&](StateId u, StateId v) {
        return (!to_border || border_->contains(v)) && (u == v || game_.is_assumed({u, v}));
      };
      auto answer = search_.find_single(pair.second, *challenge, std::ref(assumed));
      if (!answer) answer = search_.find(pair.second, *challenge, std::ref(possible));
      if (!answer) return false;
      for (const Weight<Number>& landing : answer->landings) {
        if (landing.from != landing.to) used.emplace_back(landing.from, landing.to);
      }
    }
    return true;
  }

  const System<Number>& system_;
  const Partition& bisimilarity_;
  Monitor& monitor_;
  AnswerSearch<Number> search_;
  PairGame game_;
  std::optional<Border<Number>> border_;
  std::optional<GoalCosts> goal_costs_;
};

}  // namespace cpa::detail
