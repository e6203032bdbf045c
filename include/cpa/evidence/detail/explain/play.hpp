#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <cpa/evidence/detail/certify/mismatch.hpp>
#include <cpa/evidence/detail/certify/refutation.hpp>
#include <cpa/evidence/detail/explain/opening.hpp>

namespace cpa::detail {

/// How an engine has told states apart.
struct Parting {
  /// The earlier, the lower: 0 for states that never looked alike, `no_index` if they still do.
  std::function<Index(StateId, StateId)> rank;
  /// A sentence, for when no round can be found that says more.
  std::function<std::string(StateId, StateId)> reason;
  Work budget;  // for all rounds but the first challenge
};

/// Retells as one play a game's removals, or else a `Parting`.
template <Scalar Number>
class Play {
 public:
  using Fault = Explanation::Fault;
  using Removal = typename PairGame<Number>::Removal;

  Play(PairGame<Number>& game, const checker::Rules& rules, const checker::CheckedBorder* border,
       const Wording& words, const Parting* parting, const Context<Number>& context)
      : game_(game),
        rules_(rules),
        border_(border),
        words_(words),
        parting_(parting),
        context_(context) {}

  Explanation from(const proof::Mismatch& mismatch, const InitialSets<Number>& initial) {
    Opening opening =
        opening_of(mismatch, initial, [&](StateId u, StateId v) { return rank(u, v); }, words_);
    result_.opening = std::move(opening.text);
    return play(opening.pair.first, opening.pair.second);
  }

  Explanation from_orphan(StateId orphan, StateId first_right) {
    std::optional<Pair> best;
    for (const StateId left : ids_below(first_right)) prefer({orphan, left}, best);
    result_.without_partner = words_.original(orphan);
    result_.opening =
        (parting_ != nullptr ? "Each state of the right model needs a partner, but "
                             : "The initial states are related, but the right model's state ") +
        words_.state(orphan) + " has no partner. The nearest is " +
        words_.state(best.value().second) + '.';
    return play(orphan, best->second);
  }

 private:
  using Pair = Relation::Pair;
  static constexpr const char* no_answer = "has no answer that ends in related states.";

  static constexpr std::size_t most_followed = 24;

  [[nodiscard]] Index rank(StateId u, StateId v) const {
    if (!game_.rules.bound(u, v)) return 0;
    if (parting_ != nullptr) return parting_->rank(u, v);
    const Index position = game_.position(u, v);
    return position == no_index ? no_index : game_.removals()[position].depth;
  }

  /// Of the pairs that are known to be unrelated, the one that held out longest is preferred.
  bool prefer(Pair pair, std::optional<Pair>& best) const {
    const Index own = rank(pair.first, pair.second);
    if (own == no_index || (best && rank(best->first, best->second) >= own)) return false;
    best = pair;
    return true;
  }

  Explanation play(StateId u, StateId v) {
    std::set<Pair> seen;
    const Work start = context_.monitor.work();
    for (std::optional<Pair> at = Pair(u, v); at;) {
      u = words_.behind(at->first);
      v = words_.behind(at->second);
      if (!game_.rules.bound(u, v)) {
        result_.fault = Fault::labels;
        conclude(result_, words_.appearances(u, v));
        break;
      }
      if (parting_ == nullptr) {
        at = retell(game_.position(u, v));
        continue;
      }
      const Work spent = context_.monitor.work() - start;
      const bool goes_on = seen.insert(std::minmax(u, v)).second && seen.size() <= most_followed &&
                           spent <= parting_->budget;
      if (goes_on && follow({u, v}, parting_->budget - spent, at)) continue;
      conclude(result_, parting_->reason(u, v));
      break;
    }
    return std::move(result_);
  }

  /// One round from a removal, and the pair that comes next.
  std::optional<Pair> retell(Index position) {
    const Removal removal = game_.removals()[position];
    const auto depth = [&](StateId u, StateId v) {
      const Index at = game_.position(u, v);
      return at < position ? game_.removals()[at].depth : no_index;
    };
    const std::optional<Pair> next = weakest_pair(removal, depth, 0, no_index);
    add_round(removal, next ? matching(*next) + shortfall(removal, position, false) + '.'
                            : what_is_lacking(removal));
    return next;
  }

  /// One round from a pair that was parted. False if it finds none, or not all of it in time.
  bool follow(Pair pair, Work budget, std::optional<Pair>& next) {
    Monitor& monitor = context_.monitor;
    std::optional<Removal> removal;
    bool finished = false;
    const auto reply = [&] {
      const auto ranks = [&](StateId u, StateId v) { return rank(u, v); };
      const Index own = rank(pair.first, pair.second);
      next.reset();
      for (const Index held :
           std::set<Index, std::greater<>>{own - 1, own - own / 8 - 1, own / 2, 0}) {
        if (!next) next = weakest_pair(*removal, ranks, held, 2);
      }
      add_round(*removal, next ? matching(*next) + '.' : what_is_lacking(*removal));
    };
    try {
      monitor.within(result_.rounds.empty() ? 4 * budget : budget,
                     [&] { removal = lost_challenge(pair); });
      finished = removal && monitor.within(budget, reply);
    } catch (const TimeLimitExceeded&) {
      finished = false;
    }
    if (removal && !finished) add_round(*removal, no_answer);
    return finished;
  }

  /// A challenge whose answers all need a pair that was parted earlier, or else no later.
  std::optional<Removal> lost_challenge(Pair pair) {
    const Index own = rank(pair.first, pair.second);
    if (own == no_index) return std::nullopt;
    for (const Index least : {own, own + 1}) {
      const auto lasts = [&](StateId u, StateId v) { return rank(u, v) >= least; };
      for (const auto& [challenger, defender] : {pair, Pair(pair.second, pair.first)}) {
        if (challenger != pair.first && !is_equivalence(rules_.costs)) break;
        for (const TransitionId step : rules_.model.transitions(challenger)) {
          if (!game_.answer(defender, step, lasts)) return Removal{challenger, defender, step};
        }
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] std::string matching(Pair pair) const {
    return (parting_ != nullptr ? "has to match unrelated states, such as "
                                : "can at best match ") +
           words_.state(pair.first) + " with " + words_.state(pair.second);
  }

  /// The weakest pair of the answer that holds out longest, among so many `tries`, unless the
  /// defender has none that holds out beyond `held`.
  std::optional<Pair> weakest_pair(const Removal& removal,
                                   const std::function<Index(StateId, StateId)>& depth, Index held,
                                   Index tries) {
    std::optional<Pair> last;
    const auto lasts = [&](StateId u, StateId v) {
      return game_.rules.bound(u, v) && depth(u, v) > held;
    };
    for (; tries > 0; --tries) {
      const auto answer = game_.answer(removal.defender, removal.challenge, lasts);
      if (!answer) break;
      held = no_index;
      for (const Weight<Number>& weight : answer->coupling) {
        if (depth(weight.from, weight.to) >= held) continue;
        held = depth(weight.from, weight.to);
        last = Pair(weight.from, weight.to);
      }
      if (held == no_index) throw SolverError("a challenge that was refused has an answer");
    }
    return last;
  }

  std::string what_is_lacking(const Removal& removal) {
    const auto [challenger, defender, challenge, depth] = removal;
    const auto anywhere = [](StateId, StateId) { return true; };
    if (!game_.answer(defender, challenge, anywhere, false)) {
      result_.fault = Fault::action;
      const bool weak = rules_.step == Step::weak;
      return "cannot take " + words_.action(challenger, challenge) +
             (weak ? " with certainty, even after internal steps." : ".");
    }
    if (!game_.answer(defender, challenge, game_.possible(0), false)) {
      const std::string numbers = shortfall(removal, 0, true);
      result_.fault = Fault::distribution;
      return "cannot reach the same labels with these probabilities" + numbers + '.';
    }
    result_.fault = Fault::cost;
    for (const Index i : ids_below(rules_.structures.size())) {
      const Rational asked = challenge_for(removal).cost[i];
      for (const int sense : {1, -1}) {
        if (sense < 0 && rules_.costs != Costs::preserve) continue;
        const std::optional<Rational> bound = extreme_cost(removal, i, sense);
        if (!bound || sense * *bound <= sense * asked) continue;
        const std::string& name = rules_.model.structures()[rules_.structures[i]];
        result_.gap = {name, asked, *bound};
        const std::string unit =
            rules_.model.structures().size() > 1 ? " of " + Wording::word(name) : "";
        return (sense > 0 ? "needs at least " : "spends at most ") +
               Wording::against(*bound, unit + " to do the same", asked) + '.';
      }
    }
    if (rules_.structures.size() > 1)
      return "can do the same, but not at all of these costs at once.";
    return "can do the same, but not for " + Wording::number(challenge_for(removal).cost[0]) + '.';
  }

  [[nodiscard]] checker::Challenge challenge_for(const Removal& removal) const {
    return {rules_, removal.challenge, border_};
  }

  /// The states near the defender, or none if that is all of them. With a frontier, an optimum is
  /// still a bound, and the LP stays small.
  [[nodiscard]] std::vector<StateId> near(const Removal& removal,
                                          const checker::Challenge& asked) const {
    constexpr std::size_t most = 200;
    std::vector<StateId> states;
    widen(states, {removal.defender}, rules_, asked, most);
    if (states.size() < most) states.clear();
    return states;
  }

  /// The optimum of an LP over all answers, whatever they cost, if there is one.
  template <class SetObjective>
  std::optional<Rational> minimum(checker::AnswerSpace space,
                                  const SetObjective& set_objective) const {
    if (!space.prune()) return std::nullopt;
    const Network<Number> network = network_of<Number>(space);
    FlowLp<Number> lp(network);
    set_objective(lp, space);
    const lp::Solution<Number> solution = context_.solver.solve(lp.problem);
    if (solution.status != lp::Status::optimal) return std::nullopt;
    return solution.objective;
  }

  /// The least cost of an answer, or with `sense` -1 a bound on the greatest.
  [[nodiscard]] std::optional<Rational> extreme_cost(const Removal& removal, Index structure,
                                                     int sense) const {
    std::optional<Rational> least;
    checker::Challenge asked = challenge_for(removal);
    asked.cost.clear();
    const std::vector<StateId> within = near(removal, asked);
    if (sense < 0 && !within.empty()) return std::nullopt;
    for (const auto only : checker::cases_of(rules_, removal.challenge, removal.defender)) {
      const auto cost =
          minimum({rules_, asked, removal.defender, only, game_.possible(0), within},
                  [&](FlowLp<Number>& lp, const auto&) { lp.minimize_cost(structure, sense); });
      if (cost && (!least || *cost < *least)) least = cost;
    }
    return least ? std::optional(sense * *least) : std::nullopt;
  }

  /// Names a target whose possible partners the defender cannot reach often enough. Where it cannot
  /// reach them at all, the next round says more, unless there is none.
  [[nodiscard]] std::string shortfall(const Removal& removal, Index count, bool is_last) const {
    checker::Challenge asked = challenge_for(removal);
    if (asked.border != nullptr || (asked.target.size() == 1 && !is_last)) return "";
    asked.cost.clear();
    const checker::Masses target = std::exchange(asked.target, {{removal.challenger, 1}});
    const checker::AnswerSpace free(
        rules_, asked, removal.defender, std::nullopt, [](StateId, StateId) { return true; },
        near(removal, asked));
    const checker::Related possible = game_.possible(count);
    std::map<std::set<Index>, std::pair<std::vector<StateId>, Rational>> by_partners;
    for (const auto& [u, mass] : target) {
      std::set<Index> partners;
      for (const auto& stop : free.stops) {
        const checker::Node end = free.defender.nodes[stop.second];
        if (free.is_frontier(end) || possible(u, end.first)) partners.insert(stop.second);
      }
      auto& [states, total] = by_partners[std::move(partners)];
      states.push_back(u);
      total += mass;
    }
    for (const auto& group : by_partners) {
      const auto& [states, mass] = group.second;
      if (group.first.empty() && !is_last) return "";
      const auto least = minimum(free, [&](FlowLp<Number>& lp, const checker::AnswerSpace& pruned) {
        for (const Index i : ids_below(pruned.stops.size())) {
          if (group.first.contains(pruned.stops[i].second))
            lp.problem.set_cost(lp.column_of[i], -1);
        }
      });
      if (!least || -*least >= mass) continue;
      return (is_last ? ": states with " + words_.labels(states[0])
                      : ", since states that may match " + words_.states(states)) +
             " get at most " + Wording::against(-*least, "", mass);
    }
    return "";
  }

  void add_round(const Removal& removal, const std::string& reply) {
    const auto [challenger, defender, challenge, depth] = removal;
    std::string text = words_.owner(challenger) + " takes " +
                       words_.transition(challenger, challenge, rules_.cost(challenge));
    const checker::Challenge asked = challenge_for(removal);
    const checker::PhaseGraph onward(rules_.model, asked.starts(), tau,
                                     [&](TransitionId step, auto) { return asked.may_take(step); });
    if (!onward.arcs.empty()) {
      std::vector<StateId> ends;
      for (const checker::Node& node : onward.nodes) {
        if (asked.may_end(node.first)) ends.push_back(node.first);
      }
      text += ", and goes on to " + words_.states(ends) + " for " + Wording::number(asked.cost[0]) +
              " in all";
    }
    result_.rounds.push_back(words_.round(challenger, challenge, defender, std::move(text), reply));
  }

  PairGame<Number>& game_;
  const checker::Rules& rules_;
  const checker::CheckedBorder* border_;
  const Wording& words_;
  const Parting* parting_;
  Context<Number> context_;
  Explanation result_;
};

}  // namespace cpa::detail
