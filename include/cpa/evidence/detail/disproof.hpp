#pragma once

#include <algorithm>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include <cpa/evidence/detail/duel_lp.hpp>
#include <cpa/evidence/detail/refuter.hpp>

namespace cpa::detail {

/// Proves those of a refuter's removals that a verdict needs, and those that their proofs need.
template <Scalar Number>
class Disproof {
 public:
  /// `outer` proves that pairs are outside the refuter's bound, unless labels alone show that.
  Disproof(Refuter<Number>& refuter, Disproof* outer) : refuter_(refuter), outer_(outer) {}

  /// The pair must not be related.
  void need(StateId u, StateId v) {
    if (!refuter_.in_bound(u, v)) {
      if (outer_ != nullptr) outer_->need(u, v);
      return;
    }
    if (refuter_.position(u, v) == no_index && refuter_.holds(u, v)) {
      throw SolverError("the engines contradict each other");
    }
    needed_.insert(refuter_.position(u, v));
  }

  void need(const proof::Mismatch& mismatch, const Sides<Number>& sides) {
    const auto& others = mismatch.on_left ? sides.right : sides.left;
    const checker::Related possible = refuter_.possible();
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
  std::vector<proof::Removal> prove(const checker::Rules& rules, const checker::BorderMap* border,
                                    const Context<Number>& context) {
    std::vector<proof::Removal> proven;
    while (!needed_.empty()) {
      context.monitor.tick(proven.size());
      const Index position = needed_.extract(std::prev(needed_.end())).value();
      const auto removed = refuter_.removals()[position];
      const checker::Related possible = refuter_.possible(position);
      proof::Removal removal{removed.challenge, removed.defender};
      for (const auto only : checker::cases_of(rules, removed.challenge, removed.defender)) {
        checker::Duel duel(rules, {rules, removed.challenge, border}, removed.defender, only,
                           possible);
        removal.chains.push_back(chain_for(duel, possible, context));
      }
      proven.push_back(std::move(removal));
    }
    std::reverse(proven.begin(), proven.end());
    return proven;
  }

 private:
  std::vector<proof::Dual> chain_for(checker::Duel& duel, const checker::Related& possible,
                                     const Context<Number>& context) {
    // Most often one target has no partner at all, and the others do not matter.
    const std::optional<Index> lone = unmatched_target(duel);
    std::vector<proof::Dual> chain;
    if (lone) {
      chain.push_back({.weights = {{duel.challenger.nodes[*lone], 1}},
                       .prices = std::vector<Rational>(duel.asked.cost.size())});
    } else {
      chain = refute(duel, context.solver);
    }
    const bool strict = !lone && chain.size() == 1 && duel.is_reached[0];
    duel.for_ends([&](Index theirs, Index ours) {
      const checker::Node u = duel.challenger.nodes[theirs];
      const checker::Node v = duel.defender.nodes[ours];
      if ((lone && theirs != *lone) || possible(u.first, v.first)) return;
      const bool harmless =
          strict && duel.is_reached[ours] &&
          checker::entry(chain[0].potentials, v) >= checker::entry(chain[0].weights, u);
      if (!harmless) need(u.first, v.first);
    });
    return chain;
  }

  static std::optional<Index> unmatched_target(const checker::Duel& duel) {
    if (!duel.challenger.arcs.empty()) return std::nullopt;
    std::vector<bool> matched(duel.challenger.nodes.size());
    for (const auto& stop : duel.stops) matched[stop.first] = true;
    const auto found = std::find(matched.begin(), matched.end(), false);
    if (found == matched.end()) return std::nullopt;
    return static_cast<Index>(found - matched.begin());
  }

  Refuter<Number>& refuter_;
  Disproof* outer_;
  std::set<Index> needed_;
};

}  // namespace cpa::detail
