#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/amortised/answer_lp.hpp>
#include <cpa/bisim/detail/amortised/arena.hpp>

namespace cpa::detail {

/// What a defender minimises: its cost at the price of a unit, plus the credits where it ends. None
/// is negative.
template <Scalar Number>
struct Prices {
  Amount<Number> unit;
  std::function<Credit<Number>(StateId, StateId)> credit;

  [[nodiscard]] Credit<Number> of(const Reply<Number>& reply) const {
    Amount<Number> total;
    total.add(reply.cost, unit);
    for (const auto& [u, v, mass] : reply.coupling) {
      const Credit<Number> there = credit(u, v);
      if (!there) return std::nullopt;
      total.add(mass, *there);
    }
    return total;
  }
};

/// Finds the cheapest lazy answer to a challenge.
///
/// An answer is *lazy* if it stops in the block of a target whenever no other target is within
/// reach. That loses nothing, since steps from there can as well be taken at the start of the next
/// answer. It leaves no choice at all against an internal step to one state of the same block.
///
/// As in `AnswerSearch`, the phase graph grows in stages. Its frontier matches for free all that it
/// may reach, so an optimum that avoids the frontier is the true one. One target is a shortest
/// path, and several are an LP unless the defender has no choice.
template <Scalar Number>
class BestReply {
 public:
  using Found = std::optional<Reply<Number>>;

  BestReply(const Arena<Number>& arena, const Context<Number>& context)
      : arena_(arena),
        system_(arena.system),
        context_(context),
        graph_(arena.system.table.state_count()) {}

  /// Nothing if every answer has an infinite price. It may settle for any whose price is not above
  /// `enough`.
  Found find(StateId defender, ActionId action, std::span<const StoredBranch> targets,
             const Prices<Number>& prices, const Amount<Number>& enough) {
    context_.monitor.tick();
    prices_ = &prices;
    targets_.clear();
    for (const auto& [target, p] : targets) targets_.push_back({target, system_.values[p]});
    const Step step = action == arena_.start ? Step::strong : arena_.step;
    graph_.restart({action, step == Step::weak});
    roles_.clear();
    stops_.clear();
    std::vector<NodeId> frontier{graph_.add_start(defender)};
    for (Index size = first_stage;; size = growth * graph_.node_count()) {
      grow(std::move(frontier), size);
      if (step == Step::strong) return best_single();
      const Flags usable = surely_stopping(Flags(graph_.choice_count(), 1), true);
      frontier = graph_.reachable({source}, [&](ChoiceId choice) { return usable[choice] != 0; });
      std::erase_if(frontier, [&](NodeId node) { return !is_frontier(node); });
      if (frontier.empty()) return finish(solve(usable, false), true);

      Found hoped = solve(usable, true);
      const auto is_open = [&](const Weight<Number>& weight) { return is_frontier(weight.to); };
      if (!hoped || std::none_of(hoped->coupling.begin(), hoped->coupling.end(), is_open)) {
        return finish(std::move(hoped), false);
      }
      const Amount<Number> least = price_of(*hoped, true);
      Found sure = solve(surely_stopping(usable, false), false);
      if (sure && !below(below(least, enough) ? enough : least, price_of(*sure))) {
        return finish(std::move(sure), false);
      }
    }
  }

 private:
  static constexpr NodeId source = 0;
  static constexpr Index first_stage = 16;
  static constexpr Index growth = 3;
  static constexpr Work node_work = 100;

  enum class Role : std::uint8_t { end, passage };
  struct Stop {
    Index target;  // by position
    Amount<Number> price;
  };

  [[nodiscard]] bool is_frontier(NodeId node) const {
    return roles_[node] == Role::passage && !graph_.is_expanded(node);
  }
  [[nodiscard]] bool may_reach(NodeId node, Index target) const {
    return !graph_.is_after(node) || arena_.may_reach(graph_.state(node), targets_[target].target);
  }

  void classify_new_nodes() {
    for (const NodeId node : IdRange<>(size_of(roles_), graph_.node_count())) {
      context_.monitor.tick();
      std::vector<Stop>& stops = stops_.emplace_back();
      Index here = 0;
      Index within_reach = 0;
      for (const Index i : ids_below(graph_.is_after(node) ? targets_.size() : 0)) {
        if (graph_.trace().weak && may_reach(node, i)) ++within_reach;
        if (!arena_.blocks(targets_[i].target, graph_.state(node))) continue;
        ++here;
        if (auto price = prices_->credit(targets_[i].target, graph_.state(node))) {
          stops.push_back({i, std::move(*price)});
        }
      }
      const bool goes_on = !graph_.is_after(node) || within_reach > std::min(here, Index{1});
      roles_.push_back(goes_on ? Role::passage : Role::end);
    }
  }

  /// Expands the frontier, and goes on breadth first until the graph has `size` nodes.
  void grow(std::vector<NodeId> open, Index size) {
    classify_new_nodes();
    const std::size_t due = open.size();
    for (std::size_t next = 0; next < open.size(); ++next) {
      const Index known = graph_.node_count();
      if (next >= due && known >= size) break;
      if (!is_frontier(open[next])) continue;
      graph_.expand(
          open[next], system_.table, [&](TransitionId step) { return system_.table.action[step]; },
          [](TransitionId) { return true; });
      classify_new_nodes();
      for (const NodeId added : IdRange<>(known, graph_.node_count())) open.push_back(added);
    }
    predecessors_ = graph_.predecessors();
    context_.monitor.spend(node_work * graph_.node_count());
  }

  [[nodiscard]] Flags may_stop(bool hopeful) const {
    Flags flags;
    for (const NodeId node : graph_.nodes()) {
      flags.push_back(!stops_[node].empty() || (hopeful && is_frontier(node)) ? 1 : 0);
    }
    return flags;
  }
  [[nodiscard]] Flags surely_stopping(Flags usable, bool hopeful) const {
    return almost_surely_reaching(graph_, predecessors_, may_stop(hopeful), std::move(usable))
        .choices;
  }

  [[nodiscard]] Credit<Number> stop_price(Index target, NodeId node, bool hopeful) const {
    if (hopeful && is_frontier(node)) {
      return may_reach(node, target) ? Credit<Number>(Amount<Number>{}) : std::nullopt;
    }
    const auto stop =
        std::partition_point(stops_[node].begin(), stops_[node].end(),
                             [&](const Stop& known) { return known.target < target; });
    if (stop == stops_[node].end() || stop->target != target) return std::nullopt;
    return stop->price;
  }

  /// For a reply that ends in nodes. If it is `hopeful`, the frontier is free.
  [[nodiscard]] Amount<Number> price_of(const Reply<Number>& reply, bool hopeful = false) const {
    const auto credit = [&](StateId target, NodeId node) -> Credit<Number> {
      return hopeful && is_frontier(node) ? Amount<Number>{}
                                          : prices_->credit(target, graph_.state(node));
    };
    return Prices<Number>{prices_->unit, credit}.of(reply).value();
  }

  /// If the search is `complete` and each target has one place to stop, credits decide nothing.
  [[nodiscard]] Found finish(Found reply, bool complete) const {
    if (!reply) return reply;
    std::size_t places = 0;
    for (const auto& stops : stops_) places += stops.size();
    reply->is_final = complete && places == targets_.size();
    for (Weight<Number>& weight : reply->coupling) weight.to = graph_.state(weight.to);
    return reply;
  }

  [[nodiscard]] Found best_single() const {
    Found best;
    for (const ChoiceId choice : graph_.choices(source)) {
      const auto next = graph_.successors(choice);
      if (std::any_of(next.begin(), next.end(), [&](auto to) { return stops_[to.node].empty(); })) {
        continue;
      }
      Flags only(graph_.choice_count());
      only[choice] = 1;
      Found reply = solve(only, false);
      if (reply && (!best || below(price_of(*reply), price_of(*best)))) best = std::move(reply);
    }
    return finish(std::move(best), true);
  }

  /// The cheapest reply with these choices, each of which keeps a stop within reach.
  [[nodiscard]] Found solve(const Flags& usable, bool hopeful) const {
    const Flags stops = may_stop(hopeful);
    const auto is_usable = [&](ChoiceId choice) { return usable[choice] != 0; };
    std::vector<ChoiceId> policy(graph_.node_count(), no_index);
    bool is_forced = true;
    for (const NodeId node : graph_.reachable({source}, is_usable)) {
      Index options = stops[node];
      for (const ChoiceId choice : graph_.choices(node)) {
        if (!is_usable(choice)) continue;
        policy[node] = choice;
        ++options;
      }
      if (options == 0) return std::nullopt;
      is_forced = is_forced && options == 1;
    }
    if (!is_forced && targets_.size() == 1) policy = shortest_path(stops, usable, hopeful);
    if (is_forced || targets_.size() == 1) {
      Found reply;
      if (couple_without_lp(policy, hopeful, reply)) return reply;
    }
    const std::array<Branch<Number>, 1> start{{{graph_.state(source), Number(1)}}};
    return cheapest_reply(
        NetworkBuilder<Number>(system_, graph_, start, is_usable), targets_, prices_->unit,
        [&](Index i, NodeId node) { return stop_price(i, node, hopeful); }, context_.solver);
  }

  /// With one target nothing leads on from a stop, so its price is paid on entering it.
  [[nodiscard]] std::vector<ChoiceId> shortest_path(const Flags& goal, Flags usable,
                                                    bool hopeful) const {
    std::vector<ChoiceId> policy;
    for (const std::size_t term : {0U, 1U}) {
      std::vector<Number> entry(graph_.node_count(), Number(0));
      Number least(0);
      bool is_free = prices_->unit.terms[term] == Number(0);
      for (const NodeId node : positions_set(goal)) {
        entry[node] = stop_price(0, node, hopeful).value().terms[term];
        least = std::min(least, entry[node]);
        is_free = is_free && entry[node] == Number(0);
      }
      if (is_free) continue;
      const auto cost_of = [&](ChoiceId choice) {
        Number cost = prices_->unit.terms[term] * system_.cost(graph_.transition(choice), 0);
        for (const auto& [next, p] : graph_.successors(choice)) {
          if (goal[next] != 0) cost += system_.values[p] * (entry[next] - least);
        }
        return cost;
      };
      ShortestPaths<Number> paths(graph_, predecessors_, goal, usable, system_.values, cost_of,
                                  context_.monitor);
      paths.keep_optimal(usable);
      policy = std::move(paths.policy);
    }
    return policy;
  }

  /// Follows a policy to where it stops. False if there is a choice of couplings.
  bool couple_without_lp(const std::vector<ChoiceId>& policy, bool hopeful, Found& reply) const {
    const auto chosen = [&](ChoiceId choice) { return policy[graph_.source(choice)] == choice; };
    std::vector<SparseVector<Number>> inflow(graph_.node_count());
    std::vector<Branch<Number>> ends;
    const std::vector<NodeId> reached = graph_.reachable({source}, chosen);
    for (const NodeId node : reached) {
      if (policy[node] == no_index) {
        ends.push_back({node});
        continue;
      }
      for (const auto& [next, p] : graph_.successors(policy[node])) {
        inflow[next].push_back({node, system_.values[p]});
      }
    }
    // The coupling is unique if, of each target and end that match, one has no other match.
    Relation matches;
    std::vector<Index> of_target(targets_.size());
    std::vector<Index> of_end(graph_.node_count());
    std::vector<std::pair<Index, NodeId>> cells;
    for (const auto& end : ends) {
      for (const Index i : ids_below(targets_.size())) {
        if (!stop_price(i, end.target, hopeful)) continue;
        matches.insert(targets_[i].target, end.target);
        cells.emplace_back(i, end.target);
        ++of_target[i];
        ++of_end[end.target];
      }
    }
    for (const auto& [i, node] : cells) {
      if (of_target[i] > 1 && of_end[node] > 1) return false;
    }

    std::vector<Number> visits(graph_.node_count(), Number(0));
    visits[source] = Number(1);
    visits = expected_total(inflow, std::move(visits), context_.monitor);
    for (auto& end : ends) end.probability = visits[end.target];
    auto coupling = weighting_between<Number>(targets_, ends, matches);
    if (!coupling) return true;
    reply = {Number(0), std::move(*coupling)};
    for (const NodeId node : reached) {
      if (policy[node] == no_index) continue;
      reply->cost += visits[node] * system_.cost(graph_.transition(policy[node]), 0);
    }
    return true;
  }

  const Arena<Number>& arena_;
  const System<Number>& system_;
  Context<Number> context_;

  const Prices<Number>* prices_ = nullptr;
  std::vector<Branch<Number>> targets_;
  PhaseGraph graph_;
  Adjacency predecessors_;
  std::vector<Role> roles_;               // by node
  std::vector<std::vector<Stop>> stops_;  // by node; only those at a finite price
};

}  // namespace cpa::detail
