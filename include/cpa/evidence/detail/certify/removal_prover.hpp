#pragma once

#include <algorithm>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include <cpa/evidence/detail/certify/dual_lp.hpp>
#include <cpa/evidence/detail/certify/mismatch.hpp>

namespace cpa::detail {

/// Proves those of a game's removals that a verdict needs, and those that their proofs need.
template <Scalar Number>
class RemovalProver {
 public:
  /// `outer` proves that pairs are outside the game's bound, unless labels alone show that.
  RemovalProver(PairGame<Number>& game, RemovalProver* outer) : game_(game), outer_(outer) {}

  /// The pair must not be related.
  void need(StateId u, StateId v) {
    if (!game_.rules.bound(u, v)) {
      if (outer_ != nullptr) outer_->need(u, v);
      return;
    }
    if (game_.position(u, v) == no_index && game_.holds(u, v)) {
      throw SolverError("the engines contradict each other");
    }
    needed_.insert(game_.position(u, v));
  }

  void need(const proof::Mismatch& mismatch, const InitialSets<Number>& initial) {
    const auto& others = mismatch.on_left ? initial.right : initial.left;
    const checker::Related possible = game_.possible();
    for (const Index i : ids_below(others.size())) {
      const std::vector<StateId>& surplus = mismatch.surplus[i];
      for (const auto& branch : others[i]) {
        const auto suits = [&](StateId u) { return possible(u, branch.target); };
        if (std::any_of(surplus.begin(), surplus.end(), suits)) continue;
        for (const StateId u : surplus) need(u, branch.target);
      }
    }
  }

  /// A proof needs only earlier removals, so the last is proven first.
  std::vector<proof::Removal> prove(const checker::Rules& rules,
                                    const checker::CheckedBorder* border,
                                    const Context<Number>& context) {
    std::vector<proof::Removal> proven;
    while (!needed_.empty()) {
      context.monitor.tick(proven.size());
      const Index position = needed_.extract(std::prev(needed_.end())).value();
      const auto removed = game_.removals()[position];
      const checker::Related possible = game_.possible(position);
      proof::Removal removal{removed.challenge, removed.defender};
      for (const auto only : checker::cases_of(rules, removed.challenge, removed.defender)) {
        checker::AnswerSpace space(rules, {rules, removed.challenge, border}, removed.defender,
                                   only, possible);
        removal.chains.push_back(chain_for(space, possible, context));
      }
      proven.push_back(std::move(removal));
    }
    std::reverse(proven.begin(), proven.end());
    return proven;
  }

 private:
  std::vector<proof::Dual> chain_for(checker::AnswerSpace& space, const checker::Related& possible,
                                     const Context<Number>& context) {
    // Most often one target has no partner at all, and the others do not matter.
    const std::optional<Index> lone = unmatched_target(space);
    std::vector<proof::Dual> chain;
    if (lone) {
      chain.push_back({.weights = {{space.challenger.nodes[*lone], 1}},
                       .prices = std::vector<Rational>(space.asked.cost.size())});
    } else {
      chain = refute(space, context.solver);
    }
    const bool strict = !lone && chain.size() == 1 && space.is_reached[0];
    space.for_ends([&](Index theirs, Index ours) {
      const checker::Node u = space.challenger.nodes[theirs];
      const checker::Node v = space.defender.nodes[ours];
      if ((lone && theirs != *lone) || possible(u.first, v.first)) return;
      const bool harmless =
          strict && space.is_reached[ours] &&
          checker::entry(chain[0].potentials, v) >= checker::entry(chain[0].weights, u);
      if (!harmless) need(u.first, v.first);
    });
    return chain;
  }

  static std::optional<Index> unmatched_target(const checker::AnswerSpace& space) {
    if (!space.challenger.arcs.empty()) return std::nullopt;
    std::vector<bool> matched(space.challenger.nodes.size());
    for (const auto& stop : space.stops) matched[stop.first] = true;
    const auto found = std::find(matched.begin(), matched.end(), false);
    if (found == matched.end()) return std::nullopt;
    return static_cast<Index>(found - matched.begin());
  }

  PairGame<Number>& game_;
  RemovalProver* outer_;
  std::set<Index> needed_;
};

}  // namespace cpa::detail
