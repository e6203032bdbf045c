#pragma once

#include <functional>
#include <span>
#include <vector>

#include <cpa/bisim/detail/core/system.hpp>
#include <cpa/transition/lifting.hpp>
#include <cpa/transition/network.hpp>

namespace cpa::detail {

/// What a defender has to match.
template <Scalar Number>
struct Challenge {
  /// A state of the challenger, or a block. Mass may start at an inner one but not end there.
  struct Target : Branch<Number> {
    bool inner = false;
  };
  /// A step that the challenger may take from an inner target, on its way to the border.
  struct Move {
    Index from;
    TransitionId transition;
    std::vector<Branch<Number>> to;  // by position among the targets
  };

  ActionId action = tau;
  std::vector<Number> cost{};  // by structure
  std::vector<Target> targets{};
  std::vector<Move> moves{};
  /// States that are known to be of no use once the action is taken; it may be empty.
  std::function<bool(StateId)> is_dead_end{};
  /// Unless it is empty, a weak answer keeps the mean of this low over its coupling.
  std::function<Number(Index target, StateId)> dislike{};
};

/// A transition as a challenge, with `branches` for its own, perhaps lifted to blocks.
template <Scalar Number>
Challenge<Number> challenge_of(const System<Number>& system, TransitionId transition,
                               std::span<const StoredBranch> branches) {
  Challenge<Number> challenge{system.table.action[transition],
                              cost_vector(system, system.table.cost[transition])};
  for (const StoredBranch branch : branches) {
    challenge.targets.push_back({{branch.target, system.probability(branch)}});
  }
  return challenge;
}

/// Whether the defender may stop in a state, to match a target.
using Matches = std::function<bool(Index target, StateId state)>;

/// How a defender matches a challenge.
template <Scalar Number>
struct Answer {
  struct Flow {
    TransitionId transition;
    bool acted;  // whether it is taken after a visible action
    Number amount;
  };
  /// From a target to the state where the defender stops.
  std::vector<Weight<Number>> coupling{};
  std::vector<Flow> flow{};
  std::vector<Flow> challenger_flow{};
};

template <Scalar Number>
Answer<Number> answer_of_flow(const Network<Number>& network, const std::vector<Number>& flow) {
  using Kind = typename Network<Number>::Kind;
  Answer<Number> answer;
  for (const Index arc : ids_below(flow.size())) {
    if (sign(flow[arc]) <= 0) continue;
    const auto& from = network.vertices[network.arcs[arc].from];
    const auto& to = network.vertices[network.arcs[arc].to];
    if (to.kind == Kind::transition) {
      answer.flow.push_back({to.transition, from.after_action, flow[arc]});
    } else if (from.kind == Kind::transition) {
      answer.challenger_flow.push_back({from.transition, true, flow[arc]});
    } else {
      answer.coupling.push_back({to.state, from.state, flow[arc]});
    }
  }
  return answer;
}

}  // namespace cpa::detail
