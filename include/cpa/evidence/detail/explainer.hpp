#pragma once

#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/fast_engine.hpp>
#include <cpa/evidence/check.hpp>
#include <cpa/evidence/detail/play.hpp>

namespace cpa::detail {

/// Chooses which games to play for an explanation, and gives each its share of time.
template <Scalar Number>
class Explainer {
 public:
  Explainer(const DisjointUnion<Number>& both, const Wording& words, const Options& options,
            Patience& patience, const Context<Number>& context)
      : both_(both),
        words_(words),
        step_(options.step),
        costs_(both.automaton.structures().empty() ? Costs::ignore : options.costs),
        patience_(patience),
        context_(context),
        sides_{both.left_initial, both.right_initial},
        system_(system_of(both)) {}

  /// Bisimilarity guides the search and tells behaviour from cost, but takes as long as the verdict
  /// did. So a large model is first searched without it, from the initial states.
  std::optional<Explanation> run() {
    constexpr std::size_t large = 100'000;
    const bool guided_first = both_.automaton.state_count() < large;
    for (const bool guided : {guided_first, !guided_first}) {
      try {
        patience_.renew();
        auto found = guided ? search_guided() : search_unguided();
        if (found) return found;
        if (guided) return std::nullopt;
      } catch (const OutOfPatience&) {
        continue;
      }
    }
    return std::move(shallow_);
  }

 private:
  struct Game {
    const System<Number>& system;
    proof::Proof about;  // its cost condition and structure
    const Partition* behaviour = nullptr;
    const Partition* truth = nullptr;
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
    const Partition behaviour = bisimilarity(plain, step_, Costs::ignore, context_).partition;
    if (!sets_related(sides_.left, sides_.right, behaviour)) {
      return play({plain, {Costs::ignore}, nullptr, &behaviour});
    }
    if (costs_ == Costs::ignore) return std::nullopt;
    if (is_equivalence(costs_)) {
      const Partition truth = bisimilarity(system_, step_, costs_, context_).partition;
      return play({system_, {costs_}, &behaviour, &truth});
    }
    if (!is_weak_minor()) return play({system_, {costs_}, &behaviour});
    for (const Index structure : ids_below(system_.structure_count())) {
      const System<Number> alone = project(system_, {structure});
      const Partition equal = bisimilarity(alone, step_, Costs::preserve, context_).partition;
      if (sets_related(sides_.left, sides_.right, equal)) continue;
      const Border<Number> border(alone, behaviour, context_.monitor);
      if (auto found = play({alone, {costs_, structure}, &behaviour, nullptr, &border})) {
        return found;
      }
    }
    return std::nullopt;
  }

  std::optional<Explanation> play(const Game& game) {
    context_.monitor.begin("explanation");
    const auto bound = [&](StateId u, StateId v) {
      patience_.tick();
      return game.behaviour ? (*game.behaviour)(u, v) : system_.labels[u] == system_.labels[v];
    };
    Refuter<Number> refuter(game.system, step_, game.about.costs, bound, game.truth, game.border,
                            context_);
    const checker::Rules rules = checker::rules_of(both_.automaton, step_, game.about);
    std::optional<checker::BorderMap> map;
    if (game.border != nullptr) {
      std::vector<Index> blocks;
      std::vector<Rational> least;
      for (const StateId state : system_.table.states()) {
        blocks.push_back(game.behaviour->block_of(state));
        least.push_back(game.border->least_cost(state));
      }
      map.emplace(rules, blocks, least);
    }
    const auto teller = [&] {
      return Play<Number>(refuter, rules, map ? &*map : nullptr, words_, patience_);
    };
    const auto& starts = both_.automaton.initial();
    if (game.truth != nullptr && starts.size() == 2 && starts[0].size() + starts[1].size() == 2) {
      shallow_ = teller().first_round(starts[0][0].target, starts[1][0].target, *game.truth);
    }
    try {
      if (const auto mismatch = refuter.mismatch(sides_)) return teller().from(*mismatch, sides_);
    } catch (const OutOfPatience&) {
      if (game.truth == nullptr || refuter.removals().empty()) throw;
      return teller().first_difference();
    }
    const auto orphan = map ? refuter.orphan(both_.first_right) : std::nullopt;
    if (orphan) return teller().from_orphan(*orphan, both_.first_right);
    return std::nullopt;
  }

  const DisjointUnion<Number>& both_;
  const Wording& words_;
  Step step_;
  Costs costs_;
  Patience& patience_;
  Context<Number> context_;
  Sides<Number> sides_;
  System<Number> system_;
  std::optional<Explanation> shallow_;  // true, and kept in case time runs out
};

}  // namespace cpa::detail
