#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/answer_lp.hpp>
#include <cpa/bisim/detail/shortest_paths.hpp>
#include <cpa/bisim/step_condition.hpp>
#include <cpa/lp/detail/context.hpp>

namespace cpa::detail {

/// Whether a transition may be part of an answer, before or after the action. A weak answer to τ
/// has no "before"; an answer in one step has nothing after it.
inline bool step_allows(Step step, ActionId challenge, ActionId taken, bool after) {
  if (step == Step::weak && taken == tau) return true;
  return !after && taken == challenge;
}

inline bool starts_after(Step step, ActionId challenge) {
  return step == Step::weak && challenge == tau;
}

/// Decides the step condition for one defender, looking at as little of the system as it can.
///
/// The paper's network spans all that the defender reaches, though nearly every answer lies a few
/// steps away and nearly every refusal shows as soon. So the graph grows in stages, and each is
/// judged twice: as if its frontier were a dead end, which can only miss answers, and as if it
/// matched anything, which can only miss refusals. Graph search settles most cases, a shortest path
/// those with one target, and an LP the rest.
template <Scalar Number>
class AnswerSearch {
 public:
  AnswerSearch(const System<Number>& system, Step step, Costs costs, const Context<Number>& context)
      : system_(system), step_(step), costs_(costs), context_(context), graph_(system) {}

  /// From now on every answer has its flow and masses, which a shortest path does not give.
  void require_flows() { flows_required_ = true; }

  /// From now on, answers do not use the transitions that are set here.
  void exclude(const std::vector<bool>& transitions) { excluded_ = &transitions; }

  /// From now on, answers avoid states below a challenge's least height once they have acted.
  void use_heights(const std::vector<Index>& heights) { heights_ = &heights; }

  /// An answer by a single transition, which every kind of step allows.
  [[nodiscard]] std::optional<Answer<Number>> find_single(StateId defender,
                                                          const Challenge<Number>& challenge,
                                                          const Matches& matches) const {
    if (!challenge.moves.empty()) return std::nullopt;
    for (const TransitionId transition : system_.table.transitions(defender)) {
      bool fits = system_.table.action[transition] == challenge.action && !is_excluded(transition);
      for (const Index i : ids_below(challenge.cost.size())) {
        fits = fits && meets(system_.cost(transition, i), costs_, challenge.cost[i]);
      }
      if (!fits) continue;
      if (auto landings = couple(challenge, system_.table.branches(transition), matches)) {
        return Answer<Number>{
            .landings = std::move(*landings),
            .flow = {{transition, starts_after(step_, challenge.action), Number(1)}}};
      }
    }
    return std::nullopt;
  }

  /// Gives up, with nothing and `gave_up()` true, once it has seen `limit` nodes.
  std::optional<Answer<Number>> find(StateId defender, const Challenge<Number>& challenge,
                                     const Matches& matches, Index limit = no_index) {
    context_.monitor.tick();
    gave_up_ = false;
    auto answer = find_single(defender, challenge, matches);
    if (answer || step_ == Step::strong) return answer;

    challenge_ = &challenge;
    graph_.clear();
    stops_.clear();
    can_stop_.clear();
    std::vector<NodeId> frontier{graph_.add_node(defender, starts_after(step_, challenge.action))};
    for (Index stage_size = first_stage;; stage_size = growth * graph_.node_count()) {
      context_.monitor.tick();
      grow(std::move(frontier), stage_size);
      work_ += graph_.node_count();
      list_stops(matches);
      const Adjacency incoming = graph_.incoming();

      std::vector<bool> may_stop = can_stop_;
      for (const NodeId node : ids_below(may_stop.size())) {
        if (!graph_.node(node).expanded) may_stop[node] = true;
      }
      SureRegion hopeful = sure_region(graph_, incoming, may_stop);
      if (!hopeful.has_node[source] || !keep_affordable(hopeful)) return std::nullopt;
      frontier = reached(hopeful);
      std::erase_if(frontier, [&](NodeId node) { return graph_.node(node).expanded; });

      SureRegion sure = sure_region(graph_, incoming, can_stop_, hopeful.has_arc);
      if (sure.has_node[source]) answer = solve(sure, hopeful);
      if (answer || std::exchange(refused_, false) || frontier.empty()) return answer;
      gave_up_ = graph_.node_count() >= limit;
      if (gave_up_) return std::nullopt;
    }
  }

  [[nodiscard]] bool gave_up() const { return gave_up_; }

  /// The nodes that all stages of all searches have judged.
  [[nodiscard]] std::size_t work() const { return work_; }

 private:
  using Stop = GraphPart::Stop;
  static constexpr NodeId source = 0;
  static constexpr Index first_stage = 8;
  static constexpr Index growth = 3;

  [[nodiscard]] bool is_excluded(TransitionId transition) const {
    return excluded_ != nullptr && (*excluded_)[transition];
  }

  [[nodiscard]] std::optional<std::vector<Weight<Number>>> couple(
      const Challenge<Number>& challenge, std::span<const StoredBranch> branches,
      const Matches& matches) const {
    std::vector<Weight<Number>> landings;
    if (challenge.targets.size() == 1 || branches.size() == 1) {
      for (const auto& target : challenge.targets) {
        for (const StoredBranch branch : branches) {
          if (!matches(target.key, branch.target)) return std::nullopt;
          landings.push_back(
              {target.key, branch.target, target.mass * system_.probability(branch)});
        }
      }
      return landings;
    }
    std::vector<Branch<Number>> from;
    std::vector<Branch<Number>> to;
    from.reserve(challenge.targets.size());
    to.reserve(branches.size());
    for (const auto& target : challenge.targets) from.push_back({target.key, target.mass});
    for (const StoredBranch branch : branches)
      to.push_back({branch.target, system_.probability(branch)});
    return weighting_between<Number>(from, to, matches);
  }

  [[nodiscard]] bool goes_too_low(TransitionId transition, bool after) const {
    if (challenge_->least_height == 0 || (!after && system_.table.action[transition] == tau))
      return false;
    const auto branches = system_.table.branches(transition);
    return std::any_of(branches.begin(), branches.end(), [&](StoredBranch branch) {
      return (*heights_)[branch.target] < challenge_->least_height;
    });
  }

  [[nodiscard]] bool is_usable(TransitionId transition, bool after) const {
    if (!step_allows(step_, challenge_->action, system_.table.action[transition], after) ||
        is_excluded(transition) || goes_too_low(transition, after)) {
      return false;
    }
    if (system_.table.cost[transition] == no_cost) return true;
    for (const Index i : ids_below(challenge_->cost.size())) {
      if (sign(challenge_->cost[i]) == 0 && sign(system_.cost(transition, i)) > 0) return false;
    }
    return true;
  }

  /// Expands the frontier, and goes on breadth first until the graph has `size` nodes.
  void grow(std::vector<NodeId> open, Index size) {
    const std::size_t due = open.size();
    const auto acts = [&](TransitionId step) {
      return system_.table.action[step] == challenge_->action;
    };
    for (std::size_t next = 0; next < open.size(); ++next) {
      if (next >= due && step_ == Step::weak && graph_.node_count() >= size) return;
      const bool after = graph_.node(open[next]).after;
      const Index known = graph_.node_count();
      graph_.expand(open[next], [&](TransitionId step) { return is_usable(step, after); }, acts);
      for (const NodeId added : IdRange<>(known, graph_.node_count())) open.push_back(added);
    }
  }

  void list_stops(const Matches& matches) {
    for (const NodeId node : IdRange<>(size_of(can_stop_), graph_.node_count())) {
      const std::size_t known = stops_.size();
      for (const Index i : ids_below(graph_.node(node).after ? challenge_->targets.size() : 0)) {
        const auto& target = challenge_->targets[i];
        if (!target.inner && matches(target.key, graph_.node(node).state))
          stops_.push_back({i, node});
      }
      can_stop_.push_back(stops_.size() > known);
    }
  }

  [[nodiscard]] std::vector<NodeId> reached(const SureRegion& region) const {
    return graph_.reached(source, [&](ArcId arc) { return region.has_arc[arc]; });
  }

  /// Getting to a stop or the frontier at all may cost too much. More often it costs just what the
  /// challenge allows, and then only the cheapest arcs are of any use.
  bool keep_affordable(SureRegion& hopeful) {
    if (challenge_->cost.empty() || sign(challenge_->cost[0]) == 0) return true;
    const std::vector<Number> least = least_costs(graph_, hopeful, context_.monitor);
    if (same(least[source], challenge_->cost[0])) keep_cheapest_arcs(graph_, least, hopeful);
    return !below(challenge_->cost[0], least[source]);
  }

  std::optional<Answer<Number>> solve(SureRegion& region, const SureRegion& hopeful) {
    const auto& cost = challenge_->cost;
    const bool free =
        std::all_of(cost.begin(), cost.end(), [](const auto& c) { return sign(c) == 0; });
    if (challenge_->targets.size() == 1 && !flows_required_ && (free || cost.size() == 1)) {
      const Number least = free ? Number(0) : least_costs(graph_, region, context_.monitor)[source];
      if (free || meets(least, costs_, cost[0])) return follow_policy(region);
      if (below(cost[0], least)) return std::nullopt;
    }
    return solve_lp(region, hopeful, costs_ == Costs::preserve && !free);
  }

  [[nodiscard]] Answer<Number> follow_policy(const SureRegion& region) const {
    Answer<Number> answer;
    const auto chosen = [&](ArcId arc) { return region.policy[graph_.arc(arc).tail] == arc; };
    for (const NodeId node : graph_.reached(source, chosen)) {
      if (!can_stop_[node]) continue;
      answer.landings.push_back({challenge_->targets[0].key, graph_.node(node).state, Number(0)});
    }
    return answer;
  }

  /// What the source reaches of a region, when only the first `size` nodes have arcs.
  [[nodiscard]] GraphPart part_of(const SureRegion& region, Index size) const {
    const auto is_kept = [&](ArcId arc) {
      return region.has_arc[arc] && graph_.arc(arc).tail < size;
    };
    GraphPart part{graph_.reached(source, is_kept)};
    std::vector<bool> inside(graph_.node_count());
    for (const NodeId node : part.nodes) {
      inside[node] = true;
      for (const ArcId arc : graph_.arcs(node)) {
        if (is_kept(arc)) part.arcs.push_back(arc);
      }
    }
    for (const Stop stop : stops_) {
      if (inside[stop.node] && stop.node < size) part.stops.push_back(stop);
    }
    return part;
  }

  /// Whether there is no answer even if all but the nearest nodes match anything, at any further
  /// cost. These LPs are small beside the one that they may spare.
  [[nodiscard]] bool is_refused_nearby(const SureRegion& hopeful, Index whole_size) const {
    for (Index size = 2; size <= whole_size / 6; size *= 4) {
      GraphPart part = part_of(hopeful, size);
      for (const NodeId node : part.nodes) {
        if (node < size && graph_.node(node).expanded) continue;
        for (const Index i : ids_below(challenge_->targets.size())) {
          if (!challenge_->targets[i].inner) part.stops.push_back({i, node});
        }
      }
      const AnswerLp<Number> lp(graph_, *challenge_, cost_sense(Costs::cheapest), std::move(part));
      if (context_.solver.solve(lp.problem).status != lp::Status::optimal) return true;
    }
    return false;
  }

  std::optional<Answer<Number>> solve_lp(const SureRegion& region, const SureRegion& hopeful,
                                         bool circulations_matter) {
    GraphPart part = part_of(region, graph_.node_count());
    std::vector<bool> matched(challenge_->targets.size());
    for (const Stop stop : part.stops) matched[stop.target] = true;
    for (const Index i : ids_below(matched.size())) {
      const auto& target = challenge_->targets[i];
      if (!matched[i] && !target.inner && sign(target.mass) > 0) return std::nullopt;
    }

    refused_ = is_refused_nearby(hopeful, size_of(part.nodes));
    if (refused_) return std::nullopt;

    const AnswerLp<Number> lp(graph_, *challenge_, cost_sense(costs_), std::move(part));
    if (circulations_matter) {
      const auto flow = scheduler_flow(lp.problem, lp.flow_graph(), context_.solver);
      return flow ? std::optional(lp.answer(*flow)) : std::nullopt;
    }
    const auto solution = context_.solver.solve(lp.problem);
    if (solution.status != lp::Status::optimal) return std::nullopt;
    return lp.answer(solution.values);
  }

  const System<Number>& system_;
  Step step_;
  Costs costs_;
  Context<Number> context_;
  bool flows_required_ = false;
  bool gave_up_ = false;
  bool refused_ = false;  // no later stage can find an answer
  std::size_t work_ = 0;
  const std::vector<bool>* excluded_ = nullptr;
  const std::vector<Index>* heights_ = nullptr;

  const Challenge<Number>* challenge_ = nullptr;
  StepGraph<Number> graph_;
  std::vector<Stop> stops_;
  std::vector<bool> can_stop_;  // by node
};

}  // namespace cpa::detail
