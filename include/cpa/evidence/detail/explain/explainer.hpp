#pragma once

#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/fast_engine.hpp>
#include <cpa/evidence/check.hpp>
#include <cpa/evidence/detail/explain/play.hpp>

namespace cpa::detail {

/// Chooses which games to play for an explanation, and gives each its share of time.
template <Scalar Number>
class Explainer {
 public:
  Explainer(const DisjointUnion<Number>& both, const Wording& words, const Options& options,
            const Context<Number>& context)
      : both_(both),
        words_(words),
        step_(options.step),
        costs_(both.automaton.structures().empty() ? Costs::ignore : options.costs),
        context_(context),
        initial_{both.left_initial, both.right_initial},
        system_(system_of(both.automaton)),
        labels_(system_.labels) {}

  /// Bisimilarity guides the search and tells behaviour from cost, but takes as long as the verdict
  /// did. So a large model is first searched without it, from the initial states.
  Diagnosis run() {
    using enum Diagnosis::Outcome;
    constexpr std::size_t large = 100'000;
    const bool guided_first = both_.automaton.state_count() < large;
    for (const bool guided : {guided_first, !guided_first}) {
      try {
        context_.monitor.restart_time_limit();
        auto found = guided ? search_guided() : search_unguided();
        if (found) return {explained, std::move(found)};
        if (guided) return {related};
      } catch (const TimeLimitExceeded&) {
        continue;
      }
    }
    return {shallow_ ? explained : gave_up, std::move(shallow_)};
  }

 private:
  struct Game {
    const System<Number>& system;
    proof::Proof about;  // its cost condition and structure
    const Partition* behaviour = nullptr;
    const Partition* known = nullptr;
    const Border<Number>* border = nullptr;
  };

  [[nodiscard]] bool is_weak_minor() const { return step_ == Step::weak && costs_ == Costs::minor; }

  std::optional<Explanation> search_unguided() {
    if (!is_weak_minor()) {
      if (auto found = play({system_, {costs_}}); found || is_equivalence(costs_)) return found;
    }
    return play({project(system_, {}), {Costs::ignore}});
  }

  std::optional<Explanation> search_guided() {
    const System<Number> plain = project(system_, {});
    const Partition behaviour =
        bisimilarity(observe(plain), step_, Costs::ignore, context_).partition;
    if (!sets_related(initial_.left, initial_.right, behaviour)) {
      return play({plain, {Costs::ignore}, nullptr, &behaviour});
    }
    if (costs_ == Costs::ignore) return std::nullopt;
    if (is_equivalence(costs_)) {
      const Partition known = bisimilarity(observe(system_), step_, costs_, context_).partition;
      return play({system_, {costs_}, &behaviour, &known});
    }
    if (!is_weak_minor()) return play({system_, {costs_}, &behaviour});
    for (const Index structure : ids_below(system_.structure_count())) {
      const System<Number> alone = project(system_, {structure});
      const Partition equal =
          bisimilarity(observe(alone), step_, Costs::preserve, context_).partition;
      if (sets_related(initial_.left, initial_.right, equal)) continue;
      const Border<Number> border(alone, behaviour, context_.monitor);
      if (auto found = play({alone, {costs_, structure}, &behaviour, nullptr, &border})) {
        return found;
      }
    }
    return std::nullopt;
  }

  std::optional<Explanation> play(const Game& game) {
    context_.monitor.begin("explanation");
    const Partition& bound = game.behaviour ? *game.behaviour : labels_;
    PairGame<Number> pairs(
        game.system, {step_, game.about.costs, bound, game.border, true, game.known}, context_);
    const checker::Rules rules =
        checker::rules_of(both_.automaton, step_, game.about, context_.monitor);
    std::optional<checker::CheckedBorder> map;
    if (game.border != nullptr) {
      std::vector<Index> blocks;
      std::vector<Rational> least;
      for (const StateId state : system_.table.states()) {
        blocks.push_back(game.behaviour->block_of(state));
        least.push_back(game.border->least_cost(state));
      }
      map.emplace(rules, blocks, least);
    }
    const auto narrator = [&] {
      return Play<Number>(pairs, rules, map ? &*map : nullptr, words_, context_);
    };
    const auto& starts = both_.automaton.initial();
    if (game.known != nullptr && starts.size() == 2 && starts[0].size() + starts[1].size() == 2) {
      shallow_ = narrator().first_round(starts[0][0].target, starts[1][0].target, *game.known);
    }
    try {
      if (const auto mismatch = find_mismatch(pairs, initial_))
        return narrator().from(*mismatch, initial_);
    } catch (const TimeLimitExceeded&) {
      if (game.known == nullptr || pairs.removals().empty()) throw;
      return narrator().first_difference();
    }
    const StateId lone = map ? without_partner(pairs, system_.table, initial_) : no_state;
    if (lone != no_state) return narrator().from_orphan(lone, both_.first_right);
    return std::nullopt;
  }

  const DisjointUnion<Number>& both_;
  const Wording& words_;
  Step step_;
  Costs costs_;
  Context<Number> context_;
  InitialSets<Number> initial_;
  System<Number> system_;
  Partition labels_;
  std::optional<Explanation> shallow_;  // true, and kept in case time runs out
};

}  // namespace cpa::detail
