#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include <cpa/transition/scheduler.hpp>

namespace cpa {

/// How often a scheduler is expected to take a transition. `phase` is that of its source.
template <Scalar Number = Rational>
struct TransitionUse {
  Phase phase;
  TransitionId transition;
  Number times;
};

/// A weak combined transition `from` =a=> `target` with a scheduler that induces it. It is a
/// hyper-transition if `from` is not sure of one state.
template <Scalar Number = Rational>
struct WeakTransition {
  Distribution<Number> from;
  /// An external action, or `tau`.
  ActionId action;
  Distribution<Number> target;
  /// The expected cost in each structure.
  std::vector<Number> costs;
  MemorylessScheduler<Number> scheduler;
  std::vector<TransitionUse<Number>> flow;

  /// The expected cost in one structure; 0 if the automaton has none.
  [[nodiscard]] Number cost(std::size_t structure = 0) const {
    return costs.empty() ? Number(0) : costs.at(structure);
  }
};

namespace detail {

/// Gathers the expected numbers of moves and stops, and finds the scheduler behind them: it leaves
/// each state in proportion to the flow. Flow that the start does not feed is dropped.
template <Scalar Number>
class FlowReader {
 public:
  /// A flow that may be `rounded`, as any solver's may, need only be conserved nearly.
  explicit FlowReader(const Automaton<Number>& automaton, bool rounded = false)
      : automaton_(automaton), rounded_(rounded || !is_exact<Number>) {}

  void add_use(Phase phase, TransitionId transition, const Number& times) {
    require_transition(automaton_, transition);
    if (!is_positive(times)) return;
    auto& uses = nodes_[{phase, automaton_.source_of(transition)}].uses;
    uses.try_emplace(transition, 0).first->second += times;
    const ActionId action = observed(automaton_, automaton_.action_of(transition));
    if (action == tau) return;
    if (phase == Phase::after || (action_ != tau && action_ != action)) {
      throw InvalidArgument("this is no weak transition: it takes both '" +
                            automaton_.actions()[action] + "' and another visible step");
    }
    action_ = action;
  }

  void add_stop(Phase phase, StateId state, const Number& mass) {
    if (is_positive(mass)) nodes_[{phase, state}].stop += mass;
  }

  WeakTransition<Number> finish(const Distribution<Number>& from) && {
    require_states(automaton_, from);
    follow(from);
    std::vector<Branch<Number>> stops;
    std::vector<Number> costs(automaton_.structures().size(), Number(0));
    MemorylessScheduler<Number> scheduler(automaton_);
    std::vector<TransitionUse<Number>> flow;
    for (const auto& [key, node] : nodes_) {
      if (!node.fed) continue;
      const auto [phase, state] = key;
      const Number total = outflow(phase, state, node);
      stops.push_back({state, node.stop});
      TransitionChoices<Number> choices;
      for (const auto& [transition, times] : node.uses) {
        choices.push_back({transition, times / total});
        flow.push_back({phase, transition, times});
        for (const Index structure : ids_below(costs.size())) {
          costs[structure] += times * automaton_.cost_of(transition, structure);
        }
      }
      if (!choices.empty()) scheduler.set(phase, state, std::move(choices));
    }
    return {from,
            action_,
            normalised(std::move(stops)),
            std::move(costs),
            std::move(scheduler),
            std::move(flow)};
  }

 private:
  using Key = std::pair<Phase, StateId>;
  struct Node {
    std::map<TransitionId, Number> uses;
    Number stop{0};
    Number inflow{0};
    bool fed = false;
  };

  static bool is_positive(const Number& flow) {
    if (rough_sign(within_range(flow, false)) < 0)
      throw InvalidArgument("the flow " + to_string(flow) + " is negative");
    return Number(0) < flow;
  }

  void follow(const Distribution<Number>& from) {
    std::vector<Key> open;
    const auto feed = [&](Key key, const Number& mass) {
      Node& node = nodes_[key];
      node.inflow += mass;
      if (!std::exchange(node.fed, true)) open.push_back(key);
    };
    for (const auto& [state, mass] : from) feed({Phase::before, state}, mass);
    while (!open.empty()) {
      const Key key = open.back();
      open.pop_back();
      for (const auto& [transition, times] : nodes_[key].uses) {
        const bool internal = automaton_.is_internal(automaton_.action_of(transition));
        for (const auto& [target, probability] : automaton_.branches_of(transition)) {
          feed({internal ? key.first : Phase::after, target}, times * probability);
        }
      }
    }
  }

  [[nodiscard]] Number outflow(Phase phase, StateId state, const Node& node) const {
    Number total = node.stop;
    for (const auto& use : node.uses) total += use.second;
    if (!nearly(total, node.inflow)) {
      throw InvalidArgument("the flow is not conserved: " + to_string(node.inflow) +
                            " enters state " + automaton_.state_name(state) + " and " +
                            to_string(total) + " leaves it");
    }
    if (action_ != tau && phase == Phase::before && node.stop != Number(0)) {
      throw InvalidArgument("this is no weak transition: it may stop in state " +
                            automaton_.state_name(state) + " without having taken '" +
                            automaton_.actions()[action_] + "'");
    }
    return total;
  }

  /// Floating-point solvers keep their constraints less well than the number type's tolerance.
  [[nodiscard]] bool nearly(const Number& a, const Number& b) const {
    if (a == b || !rounded_) return a == b;
    return std::abs(convert<double, Number>((a - b) / std::max(Number(1), a))) <= 1e-6;
  }

  [[nodiscard]] Distribution<Number> normalised(std::vector<Branch<Number>> stops) const {
    Number sum(0);
    for (const auto& stop : stops) sum += stop.probability;
    if (nearly(sum, Number(1))) {
      for (auto& stop : stops) stop.probability /= sum;
    }
    return Distribution<Number>(std::move(stops));
  }

  const Automaton<Number>& automaton_;
  bool rounded_;
  std::map<Key, Node> nodes_;
  ActionId action_ = tau;
};

template <Scalar Number>
WeakTransition<Number> transition_of_flow(const Automaton<Number>& automaton,
                                          const Network<Number>& network,
                                          const std::vector<Number>& flow, bool rounded) {
  using Kind = typename Network<Number>::Kind;
  require_flow_of(network, flow);
  std::vector<Branch<Number>> from;
  FlowReader<Number> reader(automaton, rounded);
  for (std::size_t arc = 0; arc < flow.size(); ++arc) {
    const auto& tail = network.vertices[network.arcs[arc].from];
    const auto& head = network.vertices[network.arcs[arc].to];
    const Phase phase = tail.after_action ? Phase::after : Phase::before;
    if (network.arcs[arc].from == Network<Number>::source) {
      from.push_back({head.state, *network.arcs[arc].probability});
    } else if (head.kind == Kind::transition) {
      reader.add_use(phase, head.transition, flow[arc]);
    } else if (head.kind == Kind::lifting) {
      reader.add_stop(phase, tail.state, flow[arc]);
    }
  }
  return std::move(reader).finish(Distribution<Number>(std::move(from)));
}

}  // namespace detail

/// The weak transition, with its scheduler, that a flow through a network of `automaton` stands
/// for. `flow` has one entry for each arc, as a solution of `min_cost_lp` has. Circulations that
/// the source does not feed are dropped, since no scheduler makes them.
template <Scalar Number>
WeakTransition<Number> extract_transition(const Automaton<Number>& automaton,
                                          const Network<Number>& network,
                                          const std::vector<Number>& flow) {
  return detail::transition_of_flow(automaton, network, flow, false);
}

}  // namespace cpa
