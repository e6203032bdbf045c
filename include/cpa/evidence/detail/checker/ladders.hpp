#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <cpa/evidence/detail/checker/removals.hpp>

// The rules for lower bounds on the credits of `amortised`.

namespace cpa::detail::checker {

/// Each term is infinitely smaller than the one before, so they compare as vectors do.
using Terms = std::vector<Rational>;

/// What a unit of cost counts for, on either side.
struct Rates {
  Terms left;
  Terms right;
};

/// By state: the least expected cost to a goal, if that is sure.
using GoalCosts = std::vector<std::optional<Rational>>;

/// What is known of bisimilarity with costs ignored: it contains the `blocks`, and lies within the
/// `classes`.
class Behaviour {
 public:
  Behaviour(const Automaton<>& model, std::vector<Index> its_blocks, std::vector<Index> its_classes)
      : blocks(std::move(its_blocks)),
        classes(std::move(its_classes)),
        silent_(model, every_state(model), tau,
                [&](TransitionId step, Node) { return model.action_of(step) == tau; }) {}

  /// Whether a state is related to one target, and internal steps lead to no partner of another.
  /// Whatever the defender would do from there, it can as well do at the start of its next answer.
  [[nodiscard]] bool is_last_stop(StateId state, const Masses& targets) const {
    const auto here = std::find_if(targets.begin(), targets.end(), [&](const auto& to) {
      return blocks[to.first] == blocks[state];
    });
    return here != targets.end() &&
           std::all_of(targets.begin(), targets.end(), [&](const auto& to) {
             return to.first == here->first || !reaching(classes[to.first])[state];
           });
  }

  const std::vector<Index> blocks;
  const std::vector<Index> classes;

 private:
  const std::vector<bool>& reaching(Index wanted) const {
    const auto [entry, is_new] = reaching_.try_emplace(wanted, classes.size());
    for (const StateId state : ids_below(is_new ? classes.size() : 0)) {
      if (classes[state] == wanted) silent_.mark_reaching(state, entry->second);
    }
    return entry->second;
  }

  PhaseGraph silent_;
  mutable std::map<Index, std::vector<bool>> reaching_;  // by class
};

/// The lower bounds that hold so far, and those that one ladder claims.
class Floors {
 public:
  using Pair = Relation::Pair;

  Floors(const Behaviour& its_behaviour, const std::vector<GoalCosts>& goals, Rates its_rates)
      : behaviour(its_behaviour), goals_(goals), rates_(std::move(its_rates)) {}

  [[nodiscard]] bool is_finite(StateId u, StateId v) const {
    return behaviour.classes[u] == behaviour.classes[v] && !infinite_(u, v);
  }

  /// An endless ladder puts a term in front, which is 1 on its rungs and 0 elsewhere.
  [[nodiscard]] Terms operator()(StateId u, StateId v) const {
    const auto rung = rungs_.find({u, v});
    return rung == rungs_.end() ? led_by(0, by_goals(u, v)) : led_by(1, rung->second.second);
  }
  [[nodiscard]] Rates rates() const { return {led_by(0, rates_.left), led_by(0, rates_.right)}; }
  [[nodiscard]] bool is_at_or_above(Pair pair, Index height) const {
    const auto rung = rungs_.find(pair);
    return rung != rungs_.end() && rung->second.first >= height;
  }

  void begin(const Ladder& ladder, const Automaton<>& model) {
    rungs_.clear();
    endless_ = ladder.endless;
    for (const auto& [credit, removal] : ladder.rungs) {
      require(removal.challenge < model.transition_count(), "there is no such transition");
      require(credit.size() == rates_.left.size() && credit >= Terms(credit.size()),
              "a credit is negative, or has other terms");
      const Pair pair(model.source_of(removal.challenge), removal.defender);
      require(rungs_.try_emplace(pair, size_of(rungs_), credit).second, "a pair has two rungs");
    }
  }
  void end() {
    if (!std::exchange(endless_, false)) return;
    for (const auto& rung : std::exchange(rungs_, {}))
      infinite_.insert(rung.first.first, rung.first.second);
  }

  const Behaviour& behaviour;

 private:
  [[nodiscard]] Terms led_by(int first, Terms terms) const {
    if (endless_) terms.insert(terms.begin(), first);
    return terms;
  }

  /// The right state can go to any goal at its least cost, and the left one must follow.
  [[nodiscard]] Terms by_goals(StateId right, StateId left) const {
    Terms most(rates_.left.size());
    for (const GoalCosts& cost : goals_) {
      const auto& ours = cost[left];
      const auto& theirs = cost[right];
      if (!ours || !theirs) continue;
      Terms net;
      for (const Index i : ids_below(most.size())) {
        net.push_back(rates_.left[i] * *ours - rates_.right[i] * *theirs);
      }
      most = std::max(most, net);
    }
    return most;
  }

  const std::vector<GoalCosts>& goals_;
  Rates rates_;
  Relation infinite_;
  bool endless_ = false;
  std::map<Pair, std::pair<Index, Terms>> rungs_;  // their heights and credits
};

/// The answers to a rung's challenge that might need no more than the rung's credit.
struct RungSpace {
  RungSpace(const Rules& rules, const Floors& its_floors, const Removal& removal,
            std::optional<TransitionId> only)
      : floors(its_floors),
        rates(floors.rates()),
        allowed(floors(rules.model.source_of(removal.challenge), removal.defender)),
        space(
            rules, challenge_of(rules, floors.behaviour, removal.challenge), removal.defender, only,
            [&](StateId u, StateId v) { return floors.is_finite(u, v); }, removal.within),
        is_open(space.prune()) {
    for (const Index i : ids_below(allowed.size())) {
      allowed[i] += rates.right[i] * rules.cost(removal.challenge)[0];
    }
  }

  /// It may be answered at any cost.
  static Challenge challenge_of(const Rules& rules, const Behaviour& behaviour,
                                TransitionId transition) {
    Challenge challenge(rules, transition, nullptr);
    challenge.cost.clear();
    challenge.halts = [&behaviour, targets = challenge.target](Node at) {
      return at.second == after && behaviour.is_last_stop(at.first, targets);
    };
    return challenge;
  }

  [[nodiscard]] Relation::Pair pair_at(const AnswerSpace::Stop& stop) const {
    return {space.challenger.nodes[stop.first].first, space.defender.nodes[stop.second].first};
  }
  [[nodiscard]] Rational toll(const AnswerSpace::Stop& stop) const {
    const auto [u, v] = pair_at(stop);
    return space.is_frontier({v, after}) ? 0 : floors(u, v)[term];
  }
  [[nodiscard]] bool has_terms_left() const { return term < allowed.size(); }

  /// A dual with a price is for the next term. One without says that no answer is left at all.
  void apply(const Dual& dual) {
    if (dual.prices.empty()) {
      is_open = !space.refuted_by(dual) && space.prune();
      return;
    }
    require(has_terms_left() && dual.prices == Terms{rates.left[term]},
            "a dual has the wrong price");
    const auto tolls = [&](const AnswerSpace::Stop& stop) { return toll(stop); };
    is_open = !space.pays_more(dual, allowed[term], tolls) && space.prune();
    ++term;
  }

  /// After the last term: keeps the answers that end only in pairs for which `stays` holds.
  template <class Stays>
  void keep_ending_in(const Stays& stays) {
    std::erase_if(space.stops, [&](const AnswerSpace::Stop& stop) {
      return space.is_frontier(space.defender.nodes[stop.second]) || !stays(pair_at(stop));
    });
    is_open = is_open && space.prune();
  }

  const Floors& floors;
  Rates rates;
  Terms allowed;
  AnswerSpace space;
  bool is_open;
  Index term = 0;
};

/// The two roots come last, and are answered by single transitions.
struct RootedRules {
  explicit RootedRules(const Rules& rules) : below(rules), at_root(rules) {
    at_root.step = Step::strong;
  }

  [[nodiscard]] StateId right_root() const { return size_of(below.model.states()) - 2; }
  [[nodiscard]] StateId left_root() const { return right_root() + 1; }
  [[nodiscard]] const Rules& operator()(StateId defender) const {
    return defender >= right_root() ? at_root : below;
  }

  Rules below;
  Rules at_root;
};

inline void check_rung(const Rules& rules, const Floors& floors, const Removal& removal,
                       Index height) {
  const auto cases = cases_of(rules, removal);
  for (const Index i : ids_below(cases.size())) {
    RungSpace answers(rules, floors, removal, cases[i]);
    for (const Dual& dual : removal.chains[i]) {
      if (answers.is_open) answers.apply(dual);
      if (answers.has_terms_left()) continue;
      answers.keep_ending_in(
          [&](Relation::Pair pair) { return floors.is_at_or_above(pair, height); });
    }
    require(!answers.is_open, "the proof leaves room for an answer");
  }
}

/// What the roots need at least. Nothing stands for infinity.
inline std::optional<Terms> check_ladders(const RootedRules& rules,
                                          const std::vector<Ladder>& ladders, Floors floors) {
  for (const Ladder& ladder : ladders) {
    floors.begin(ladder, rules.below.model);
    for (const Index height : ids_below(ladder.rungs.size())) {
      const Removal& removal = ladder.rungs[height].removal;
      within([&] { return "rung " + std::to_string(height); },
             [&] { check_rung(rules(removal.defender), floors, removal, height); });
    }
    floors.end();
  }
  if (!floors.is_finite(rules.right_root(), rules.left_root())) return std::nullopt;
  return floors(rules.right_root(), rules.left_root());
}

}  // namespace cpa::detail::checker
