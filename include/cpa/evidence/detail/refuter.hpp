#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/preorder.hpp>
#include <cpa/evidence/detail/checker/arena.hpp>

namespace cpa::detail {

/// Finds, breadth first, pairs of states that are not related, each with a challenge that fails
/// once the pairs before it are removed.
template <Scalar Number>
class Refuter {
 public:
  using Pair = PairGame::Pair;
  struct Removed {
    StateId challenger;
    StateId defender;
    TransitionId challenge;
    Index depth = 1;  // one more than that of any removed pair that its defender asked for
  };

  /// The relation lies within `bound`. If it is known already, as `truth`, the search need not
  /// look at its pairs, nor at the challenges that they answer.
  Refuter(const System<Number>& system, Step step, Costs costs, checker::Related bound,
          const Partition* truth, const Border<Number>* border, const Context<Number>& context)
      : system_(system),
        symmetric_(is_equivalence(costs)),
        bound_(std::move(bound)),
        truth_(truth),
        border_(border),
        search_(system, step, costs, context),
        game_([this](Pair pair, std::vector<Pair>& used) { return check(pair, used); },
              context.monitor) {}

  [[nodiscard]] const std::vector<Removed>& removals() const { return removals_; }
  [[nodiscard]] bool in_bound(StateId u, StateId v) const { return bound_(u, v); }
  /// The pair's position among the removals, or `no_index`.
  [[nodiscard]] Index position(StateId u, StateId v) const {
    const auto found = position_.find(key(u, v));
    return found == position_.end() ? no_index : found->second;
  }
  /// The pairs that are left after the first `count` removals.
  [[nodiscard]] checker::Related possible(Index count = no_index) const {
    return [this, count](StateId u, StateId v) { return bound_(u, v) && position(u, v) >= count; };
  }

  /// If the relation is known: the challenge whose answer first led to the pair, unless none did.
  [[nodiscard]] const std::optional<Removed>& origin(StateId u, StateId v) const {
    return origin_.at(key(u, v));
  }

  bool holds(StateId u, StateId v) {
    return is_known(u, v) || (bound_(u, v) && game_.holds(key(u, v)));
  }

  /// An initial distribution that has no partner, if there is one.
  std::optional<proof::Mismatch> mismatch(const Sides<Number>& sides) {
    for (const bool on_left : {false, true}) {
      if (on_left && !symmetric_) break;
      const auto& own = on_left ? sides.left : sides.right;
      const auto& others = on_left ? sides.right : sides.left;
      for (const Index start : ids_below(own.size())) {
        const auto suits = [&](const auto& other) {
          return truth_ ? lifts(own[start], other, *truth_) : is_lifted(own[start], other);
        };
        if (std::any_of(others.begin(), others.end(), suits)) continue;
        proof::Mismatch found{on_left, start};
        for (const auto& other : others) {
          if (is_lifted(own[start], other)) throw SolverError("the engines contradict each other");
          found.surplus.push_back(surplus(own[start], other));
        }
        return found;
      }
    }
    return std::nullopt;
  }

  /// A state of the right model that is related to none of the left one.
  std::optional<StateId> orphan(StateId first_right) {
    const auto left = ids_below(first_right);
    for (const StateId state : IdRange<>(first_right, system_.table.state_count())) {
      const auto suits = [&](StateId other) { return holds(state, other); };
      if (std::none_of(left.begin(), left.end(), suits)) return state;
    }
    return std::nullopt;
  }

  /// An answer that ends in `related` pairs.
  std::optional<Answer<Number>> answer(StateId defender, TransitionId transition,
                                       const checker::Related& related, bool with_costs = true) {
    auto challenge = border_ ? border_->extend(transition) : std::nullopt;
    const bool to_border = challenge.has_value();
    if (!to_border)
      challenge = challenge_of(system_, transition, system_.table.branches(transition));
    if (!with_costs) challenge->cost.clear();
    return search_.find(defender, *challenge, [&](StateId u, StateId v) {
      return (!to_border || border_->contains(v)) && related(u, v);
    });
  }

 private:
  [[nodiscard]] Pair key(StateId u, StateId v) const {
    return symmetric_ && u < v ? Pair(v, u) : Pair(u, v);
  }
  [[nodiscard]] bool is_known(StateId u, StateId v) const {
    return u == v || (truth_ && (*truth_)(u, v));
  }

  bool is_lifted(const Distribution<Number>& from, const Distribution<Number>& to) {
    while (const auto weights = weighting(from, to, possible())) {
      const auto good = [&](const Weight<Number>& weight) { return holds(weight.from, weight.to); };
      if (std::all_of(weights->begin(), weights->end(), good)) return true;
    }
    return false;
  }

  /// A least set of states whose mass cannot be placed has more of it than all its partners.
  [[nodiscard]] std::vector<StateId> surplus(const Distribution<Number>& from,
                                             const Distribution<Number>& to) const {
    const std::vector<Branch<Number>> room(to.begin(), to.end());
    std::vector<Branch<Number>> kept(from.begin(), from.end());
    for (std::size_t i = kept.size(); i-- > 0;) {
      std::vector<Branch<Number>> fewer = kept;
      fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(i));
      if (!weighting_between<Number>(fewer, room, possible())) kept = std::move(fewer);
    }
    std::vector<StateId> states;
    states.reserve(kept.size());
    for (const auto& branch : kept) states.push_back(branch.target);
    return states;
  }

  bool check(Pair pair, std::vector<Pair>& used) {
    if (truth_) origin_.try_emplace(pair);
    return defends(pair.first, pair.second, used) &&
           (!symmetric_ || defends(pair.second, pair.first, used));
  }

  bool defends(StateId challenger, StateId defender, std::vector<Pair>& used) {
    const auto known = [this](StateId u, StateId v) { return bound_(u, v) && is_known(u, v); };
    for (const TransitionId transition : system_.table.transitions(challenger)) {
      if (truth_ && answer(defender, transition, known)) continue;
      Index deepest = 0;
      const auto found = answer(defender, transition, [&](StateId u, StateId v) {
        if (!bound_(u, v)) return false;
        const Index removal = position(u, v);
        if (removal != no_index) deepest = std::max(deepest, removals_[removal].depth);
        return removal == no_index;
      });
      if (!found) {
        position_.emplace(key(challenger, defender), size_of(removals_));
        removals_.push_back({challenger, defender, transition, deepest + 1});
        return false;
      }
      for (const Weight<Number>& landing : found->landings) {
        if (is_known(landing.from, landing.to)) continue;
        used.push_back(key(landing.from, landing.to));
        if (truth_) origin_.try_emplace(used.back(), Removed{challenger, defender, transition});
      }
    }
    return true;
  }

  const System<Number>& system_;
  bool symmetric_;
  checker::Related bound_;
  const Partition* truth_;
  const Border<Number>* border_;
  AnswerSearch<Number> search_;
  PairGame game_;
  std::vector<Removed> removals_;
  std::map<Pair, Index> position_;
  std::map<Pair, std::optional<Removed>> origin_;
};

}  // namespace cpa::detail
