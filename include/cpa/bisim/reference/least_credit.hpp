#pragma once

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/amortised/answer_lp.hpp>
#include <cpa/bisim/detail/core/initial.hpp>
#include <cpa/bisim/reference/quotient.hpp>
#include <cpa/model/view.hpp>

namespace cpa::detail {

/// `amortised` by its definition, on all pairs of W ∩ (S2 × S1): k is the least function into
/// [0, ∞] for which each transition s2 -a,c-> μ has an answer (ν, d) and a coupling ω of μ and ν
/// with d - R·c + E_ω[k] ≤ k(s2, s1).
///
/// Value iteration need not end, so this is strategy iteration. At first
/// the challenger stops everywhere. A pair switches to a challenge that needs more than k; then k
/// becomes the defender's least expected net cost until the challenger stops.
template <Scalar Number>
class ReferenceCredit {
 public:
  ReferenceCredit(DisjointUnion<Number> both, Index structure, const Options& options,
                  const Context<Number>& context)
      : both_(std::move(both)), step_(options.step), context_(context) {
    const std::string name = both_.automaton.structures()[structure];
    both_.automaton = keep_structures(std::move(both_.automaton), {name});
    w_ = reference::quotient(model(), {.step = step_, .costs = Costs::ignore}, context.solver);
  }

  [[nodiscard]] bool behave_alike() const {
    return sets_related(both_.left_initial, both_.right_initial, w_);
  }

  /// As in `FastCredit`, but this engine has no use for bounds, and keeps no answers.
  void narrow(const Tariff<Number>& tariff, CreditRange<Number>& range, const auto& /*suffices*/) {
    range.lower = range.upper = least_credit(tariff);
  }
  static Number least_factor_of_answers(const Number& /*low*/, const Number& high,
                                        const std::optional<Number>& /*claimed*/) {
    return high;
  }

 private:
  using Pair = Relation::Pair;
  /// An amount, after the probability of an infinite one.
  using Value = Lexicographic<Number, 3>;

  Credit<Number> least_credit(const Tariff<Number>& tariff) {
    if (!behave_alike()) return std::nullopt;
    left_ = {{Number(0), tariff.left.terms[0], tariff.left.terms[1]}};
    right_ = {{Number(0), tariff.right.terms[0], tariff.right.terms[1]}};
    k_.clear();
    for (const StateId s2 : IdRange<>(both_.first_right, size_of(model().states()))) {
      for (const StateId s1 : ids_below(both_.first_right)) {
        if (w_(s2, s1)) k_[{s2, s1}] = {};
      }
    }
    challenge_.clear();
    while (switch_challenges()) answer_challenges();

    Value greatest;
    for (const auto& right : both_.right_initial) {
      Value least = infinity();
      for (const auto& left : both_.left_initial) {
        const auto coupled = cheapest(left, tau, right, false);
        if (coupled && below(need(*coupled, Number(0)), least)) least = need(*coupled, Number(0));
      }
      if (below(greatest, least)) greatest = least;
    }
    if (is_infinite(greatest)) return std::nullopt;
    return Amount<Number>{{greatest.terms[1], greatest.terms[2]}};
  }

  static Value infinity() { return {{Number(1), Number(0), Number(0)}}; }
  static bool is_infinite(const Value& value) { return sign(value.terms[0]) > 0; }

  [[nodiscard]] const Automaton<Number>& model() const { return both_.automaton; }

  /// d - R·c + E_ω[k].
  [[nodiscard]] Value need(const Reply<Number>& reply, const Number& challenger_cost) const {
    Value value;
    value.add(reply.cost, left_);
    value.add(-challenger_cost, right_);
    for (const auto& [u, v, mass] : reply.coupling) value.add(mass, k_.at({u, v}));
    return value;
  }

  /// The least d + E_ω[k] of the ways from one distribution to the other. Without `moves`, only the
  /// coupling is free.
  [[nodiscard]] std::optional<Reply<Number>> cheapest(const Distribution<Number>& from,
                                                      ActionId action,
                                                      const Distribution<Number>& to,
                                                      bool moves) const {
    const PhaseGraph graph = phase_graph(model(), from, action, !moves || step_ == Step::weak);
    const auto price = [&](Index i, NodeId node) {
      const auto known = k_.find({to[i].target, graph.state(node)});
      return graph.is_after(node) && known != k_.end() ? std::optional(known->second)
                                                       : std::nullopt;
    };
    const auto keep = [&](ChoiceId) { return moves; };
    auto reply = cheapest_reply(NetworkBuilder<Number>(Access::data(model()), graph, from, keep),
                                to, left_, price, context_.solver);
    if (!reply) return std::nullopt;
    for (Weight<Number>& weight : reply->coupling) weight.to = graph.state(weight.to);
    return reply;
  }

  /// W is a bisimulation, so there is an answer.
  [[nodiscard]] Reply<Number> best_answer(StateId defender, TransitionId challenge) const {
    const Distribution<Number> target = model().target_of(challenge);
    const ActionId action = model().action_of(challenge);
    std::optional<Reply<Number>> best;
    if (step_ != Step::strong) {
      best = cheapest(Distribution<Number>::dirac(defender), action, target, true);
    }
    for (const TransitionId answer : model().transitions(defender)) {
      if (step_ != Step::strong || model().action_of(answer) != action) continue;
      auto reply = cheapest(model().target_of(answer), tau, target, false);
      if (!reply) continue;
      reply->cost = model().cost_of(answer);
      if (!best || below(need(*reply, Number(0)), need(*best, Number(0)))) best = std::move(reply);
    }
    if (!best) throw SolverError("the LP solver's answers contradict each other");
    return *best;
  }

  bool switch_challenges() {
    bool switched = false;
    for (const auto& [pair, credit] : k_) {
      if (is_infinite(credit)) continue;
      for (const TransitionId step : model().transitions(pair.first)) {
        const auto [last, added] = last_answer_.try_emplace({pair.second, step});
        if (!added && !below(credit, need(last->second, model().cost_of(step)))) continue;
        last->second = best_answer(pair.second, step);
        if (!below(credit, need(last->second, model().cost_of(step)))) continue;
        challenge_[pair] = step;
        switched = true;
        break;
      }
    }
    return switched;
  }

  /// Policy iteration for the defender, who begins by giving up everywhere at an infinite price.
  void answer_challenges() {
    for (const auto& entry : challenge_) k_[entry.first] = infinity();
    std::map<Pair, Reply<Number>> policy;
    for (bool improved = true; std::exchange(improved, false); evaluate(policy)) {
      for (const auto& [pair, step] : challenge_) {
        Reply<Number> reply = best_answer(pair.second, step);
        if (!below(need(reply, model().cost_of(step)), k_[pair])) continue;
        policy[pair] = std::move(reply);
        improved = true;
      }
    }
    for (auto& [pair, credit] : k_) {
      if (!is_infinite(credit)) continue;
      credit = infinity();
      challenge_.erase(pair);
    }
  }

  void evaluate(const std::map<Pair, Reply<Number>>& policy) {
    std::map<Pair, Index> row;
    for (const auto& entry : policy) {
      row.emplace(entry.first, size_of(row));
      k_[entry.first] = {};
    }
    std::vector<SparseVector<Number>> chain(row.size());
    std::vector<Value> gain;
    for (const auto& [pair, reply] : policy) {
      gain.push_back(need(reply, model().cost_of(challenge_.at(pair))));
      for (const auto& [u, v, mass] : reply.coupling) {
        if (row.contains({u, v})) chain[row[pair]].push_back({row[{u, v}], mass});
      }
    }
    gain = expected_amounts(chain, std::move(gain), context_.monitor);
    for (const auto& [pair, at] : row) k_[pair] = gain[at];
  }

  DisjointUnion<Number> both_;
  Step step_;
  Context<Number> context_;
  Partition w_;
  Value left_, right_;  // the tariff
  std::map<Pair, Value> k_;
  std::map<Pair, TransitionId> challenge_;  // the challenger stops in all other pairs
  std::map<std::pair<StateId, TransitionId>, Reply<Number>> last_answer_;  // it often still does
};

}  // namespace cpa::detail
