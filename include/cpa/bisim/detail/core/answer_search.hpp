#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/challenge.hpp>
#include <cpa/bisim/detail/core/cost_condition.hpp>
#include <cpa/bisim/detail/core/search_bounds.hpp>
#include <cpa/bisim/detail/core/search_graph.hpp>
#include <cpa/lp/detail/solver_ref.hpp>
#include <cpa/transition/detail/circulation.hpp>

namespace cpa::detail {

/// Decides the step condition for one defender, looking at as little of the system as it can.
///
/// The paper's network spans all that the defender reaches, though nearly every answer lies a few
/// steps away and nearly every refusal shows as soon. So the phase graph grows in stages, and each
/// is judged twice: optimistically, as if its frontier matched anything, which can only miss
/// refusals; and as if the frontier were a dead end, which can only miss answers. Almost-sure
/// reachability settles most cases, a shortest path those with one target, and an LP the rest.
template <Scalar Number>
class AnswerSearch {
 public:
  using Found = std::optional<Answer<Number>>;

  AnswerSearch(const System<Number>& system, Step step, Costs costs, const Context<Number>& context)
      : system_(system),
        step_(step),
        costs_(costs),
        context_(context),
        costs_only_add_(!has_negative(system.values)),
        seen_(system, step, context.monitor) {}

  /// From now on every answer has its flow and masses, which a shortest path does not give.
  void require_flows() { flows_required_ = true; }

  /// From now on, answers do not use the transitions that are set here.
  void exclude(const std::vector<bool>& transitions) { excluded_ = &transitions; }

  /// An answer by a single transition, which every kind of step allows, or by staying put.
  [[nodiscard]] Found find_single(StateId defender, const Challenge<Number>& challenge,
                                  const Matches& matches) const {
    context_.monitor.spend(10 + challenge.targets.size());
    if (!challenge.moves.empty()) return std::nullopt;
    for (const TransitionId transition : system_.table.transitions(defender)) {
      bool fits = system_.table.action[transition] == challenge.action && !is_excluded(transition);
      for (const Index i : ids_below(challenge.cost.size())) {
        fits = fits && meets(system_.cost(transition, i), costs_, challenge.cost[i]);
      }
      if (!fits) continue;
      if (auto coupling = couple(challenge, system_.table.branches(transition), matches)) {
        return Answer<Number>{std::move(*coupling), {{transition, false, Number(1)}}};
      }
    }
    const std::array<StoredBranch, 1> stay{{{defender, one_value}}};
    auto coupling = may_stay(challenge) ? couple(challenge, stay, matches) : std::nullopt;
    return coupling ? Found(Answer<Number>{std::move(*coupling)}) : std::nullopt;
  }

  /// Gives up, with nothing and `gave_up()` true, once it has seen `limit` nodes.
  Found find(StateId defender, const Challenge<Number>& challenge, const Matches& matches,
             Index limit = no_index) {
    gave_up_ = false;
    Found answer = challenge.dislike ? std::nullopt : find_single(defender, challenge, matches);
    if (answer || step_ == Step::strong) return answer;

    challenge_ = &challenge;
    for (seen_.restart(defender, challenge, matches);;) {
      seen_.grow([this](TransitionId transition) { return is_usable(transition); });
      const Flags may_stop = seen_.with_frontier(seen_.can_stop);
      AlmostSure<> optimistic = seen_.surely_reaching(may_stop);
      if (!optimistic.nodes[source] || !keep_affordable(may_stop, optimistic.choices) ||
          !keep_likely(optimistic.choices)) {
        return std::nullopt;
      }
      const std::vector<NodeId>& frontier = seen_.frontier_of(optimistic.choices);
      const AlmostSure<> sure = almost_surely_reaching(seen_.graph, seen_.predecessors,
                                                       seen_.can_stop, optimistic.choices);
      if (sure.nodes[source] && !solve_without_lp(sure.choices, answer)) {
        const Network<Number> net = seen_.network(sure.choices, seen_.graph.node_count(), false);
        if (reaches_all_targets(net)) {
          if (!answer && is_refused_nearby(optimistic.choices, net)) return std::nullopt;
          answer = solve_lp(net, costs_);
        }
      }
      if ((answer && !may_improve(*answer, frontier)) || frontier.empty()) return answer;
      gave_up_ = seen_.graph.node_count() >= limit;
      if (gave_up_) return std::nullopt;
    }
  }

  [[nodiscard]] bool gave_up() const { return gave_up_; }
  [[nodiscard]] Index nodes_seen() const { return seen_.graph.node_count(); }

 private:
  static constexpr NodeId source = SearchGraph<Number>::source;
  static constexpr Index large_graph = 40;
  static constexpr Index few_targets = 4;

  [[nodiscard]] bool is_excluded(TransitionId transition) const {
    return excluded_ != nullptr && (*excluded_)[transition];
  }

  [[nodiscard]] bool may_stay(const Challenge<Number>& challenge) const {
    const auto allowed = [&](const Number& cost) { return meets(Number(0), costs_, cost); };
    return step_ == Step::weak && challenge.action == tau &&
           std::all_of(challenge.cost.begin(), challenge.cost.end(), allowed);
  }

  [[nodiscard]] std::optional<std::vector<Weight<Number>>> couple(
      const Challenge<Number>& challenge, std::span<const StoredBranch> branches,
      const Matches& matches) const {
    if (challenge.targets.size() == 1 || branches.size() == 1) {
      std::vector<Weight<Number>> coupling;
      for (const auto& wanted : challenge.targets) {
        for (const StoredBranch branch : branches) {
          if (!matches(wanted.target, branch.target)) return std::nullopt;
          coupling.push_back(
              {wanted.target, branch.target, wanted.probability * system_.probability(branch)});
        }
      }
      return coupling;
    }
    context_.monitor.spend(30 + (challenge.targets.size() + 20) * branches.size());
    std::vector<Branch<Number>> to;
    to.reserve(branches.size());
    for (const auto& [state, p] : branches) to.push_back({state, system_.values[p]});
    return weighting_between<Number>(challenge.targets, to, matches);
  }

  [[nodiscard]] bool is_usable(TransitionId transition) const {
    if (is_excluded(transition)) return false;
    if (system_.table.cost[transition] == no_cost || !costs_only_add_) return true;
    for (const Index i : ids_below(challenge_->cost.size())) {
      if (sign(challenge_->cost[i]) == 0 && sign(system_.cost(transition, i)) > 0) return false;
    }
    return true;
  }

  [[nodiscard]] SearchBounds<Number> bounds() const {
    return {system_, seen_.graph, seen_.predecessors, context_.monitor};
  }

  bool keep_affordable(const Flags& goal, Flags& usable) const {
    const std::vector<Number>& allowed = challenge_->cost;
    return allowed.empty() || sign(allowed[0]) == 0 || !costs_only_add_ ||
           bounds().keep_affordable(goal, allowed[0], usable);
  }

  /// Each of a few targets must get its share.
  bool keep_likely(Flags& usable) const {
    const Shortcuts& shortcuts = context_.monitor.shortcuts;
    const auto& targets = challenge_->targets;
    if (!is_exact<Number> || targets.size() == 1 || targets.size() > few_targets ||
        !challenge_->moves.empty() || !shortcuts.allows(Shortcut::likely_targets) ||
        (seen_.graph.node_count() < large_graph && !shortcuts.forces(Shortcut::likely_targets))) {
      return true;
    }
    struct Goal {
      Flags nodes;
      const Number* needed;
      std::ptrdiff_t size;
    };
    std::vector<Goal> goals;
    for (const auto& wanted : targets) {
      Flags nodes;
      for (const NodeId node : seen_.graph.nodes())
        nodes.push_back(seen_.stops_for(wanted, node) ? 1 : 0);
      const std::ptrdiff_t size = std::count(nodes.begin(), nodes.end(), 1);
      goals.push_back({seen_.with_frontier(std::move(nodes)), &wanted.probability, size});
    }
    // The rarest and heaviest is the likeliest to fail.
    std::sort(goals.begin(), goals.end(), [](const Goal& a, const Goal& b) {
      return a.size != b.size ? a.size < b.size : *b.needed < *a.needed;
    });
    bool suffices = true;
    context_.monitor.within(Work{200} * seen_.graph.choice_count(), [&] {
      suffices = std::all_of(goals.begin(), goals.end(), [&](const Goal& goal) {
        return bounds().keep_likely(goal.nodes, *goal.needed, usable);
      });
    });
    return suffices;
  }

  /// Whether an answer that should be liked has gone as far as the graph let it.
  [[nodiscard]] bool may_improve(const Answer<Number>& answer,
                                 const std::vector<NodeId>& frontier) const {
    if (!challenge_->dislike || seen_.graph.node_count() >= 4 * large_graph) return false;
    return std::any_of(frontier.begin(), frontier.end(), [&](NodeId node) {
      const auto ends_there = [&](const auto& weight) {
        return weight.to == seen_.graph.state(node);
      };
      return std::any_of(answer.coupling.begin(), answer.coupling.end(), ends_there);
    });
  }

  [[nodiscard]] bool is_free() const {
    return std::all_of(challenge_->cost.begin(), challenge_->cost.end(),
                       [](const Number& cost) { return sign(cost) == 0; });
  }

  /// With one target, a policy is an answer if it is cheap enough. False if an LP has to decide.
  bool solve_without_lp(const Flags& usable, Found& answer) const {
    const std::vector<Number>& allowed = challenge_->cost;
    if (challenge_->targets.size() > 1 || flows_required_ || !costs_only_add_) return false;
    if (challenge_->dislike && std::count(usable.begin(), usable.end(), 1) > 0) return false;
    std::vector<ChoiceId> policy;
    if (is_free()) {
      policy = attractor(seen_.graph, seen_.predecessors, seen_.can_stop, usable);
    } else {
      if (allowed.size() > 1) return false;
      if (bounds().is_clearly_too_dear(seen_.can_stop, usable, allowed[0])) return true;
      CheapestWays<Number> least = bounds().cheapest_ways(seen_.can_stop, usable);
      if (!meets(least.cost[source], costs_, allowed[0])) {
        return below(allowed[0], least.cost[source]);
      }
      policy = std::move(least.policy);
    }
    answer.emplace();
    const auto chosen = [&](ChoiceId choice) {
      return policy[seen_.graph.source(choice)] == choice;
    };
    for (const NodeId node : seen_.graph.reachable({source}, chosen)) {
      if (seen_.can_stop[node] == 0) continue;
      answer->coupling.push_back(
          {challenge_->targets[0].target, seen_.graph.state(node), Number(0)});
    }
    return true;
  }

  [[nodiscard]] static bool reaches_all_targets(const Network<Number>& net) {
    Flags entered(net.vertices.size());
    for (const auto& arc : net.arcs) entered[arc.to] = 1;
    return std::all_of(net.arcs.begin(), net.arcs.end(), [&](const auto& arc) {
      return arc.to != Network<Number>::sink || entered[arc.from] || sign(*arc.probability) == 0;
    });
  }

  /// Whether there is no answer even if all but the nearest nodes match anything, at any further
  /// cost. These LPs are small beside the one that they may spare.
  [[nodiscard]] bool is_refused_nearby(const Flags& usable, const Network<Number>& whole) const {
    const auto states = std::count_if(whole.vertices.begin(), whole.vertices.end(), [](auto v) {
      return v.kind == Network<Number>::Kind::state;
    });
    for (Index size = 2; costs_only_add_ && size <= states / 6; size *= 4) {
      if (!solve_lp(seen_.network(usable, size, true), Costs::cheapest)) return true;
    }
    return false;
  }

  [[nodiscard]] Found solve_lp(const Network<Number>& net, Costs costs) const {
    FlowLp<Number> lp(net);
    lp.bound_costs(cost_sense(costs), challenge_->cost);
    if (challenge_->dislike) lp.minimize_over_coupling(challenge_->dislike);
    const auto flow = feasible_flow(lp, context_.solver, costs == Costs::preserve && !is_free());
    return flow ? Found(answer_of_flow(net, *flow)) : std::nullopt;
  }

  const System<Number>& system_;
  Step step_;
  Costs costs_;
  Context<Number> context_;
  bool costs_only_add_;  // none is negative
  bool flows_required_ = false;
  bool gave_up_ = false;
  const std::vector<bool>* excluded_ = nullptr;

  const Challenge<Number>* challenge_ = nullptr;
  SearchGraph<Number> seen_;
};

}  // namespace cpa::detail
