#pragma once

#include <algorithm>
#include <cstdint>
#include <list>
#include <optional>
#include <utility>

#include <cpa/bisim/detail/preorder/contest.hpp>
#include <cpa/bisim/detail/preorder/sides.hpp>

namespace cpa::detail {

/// What head starts are multiples of. A small system gets enough to be decided outright.
template <Scalar Number>
Work size_for_budgets(const System<Number>& system) {
  return 2000 + system.table.all_branches.size();
}

/// Contests for one weak directed relation, on different reductions of the two models. Which is the
/// easiest shows only in trying, so the one that has had the least work goes next.
template <Scalar Number>
class WeakGames {
 public:
  /// A game may ask for more than the relation does.
  enum class Proves : std::uint8_t { either, only_yes };

  explicit WeakGames(const Context<Number>& context) : context_(context) {}

  /// One that proves either verdict takes the place of all earlier ones.
  void add(Sides<Number> sides, Costs costs, Proves proves) {
    if (proves == Proves::either) games_.clear();
    games_.emplace_back(std::move(sides), proves, costs, context_);
  }
  [[nodiscard]] bool is_empty() const { return games_.empty(); }
  [[nodiscard]] std::optional<bool> verdict() const { return verdict_; }

  /// Plays the latest game alone, for so much work for each of its branches.
  void try_latest(Work for_each_branch) {
    const auto game = std::prev(games_.end());
    const Work budget = for_each_branch * size_for_budgets(game->sides.system);
    while (!verdict_ && game->work < budget && play_round(game)) {
    }
  }

  void play_round() {
    if (verdict_) return;
    play_round(std::min_element(games_.begin(), games_.end(),
                                [](const Game& a, const Game& b) { return a.wait() < b.wait(); }));
  }

 private:
  struct Game {
    Game(Sides<Number> its_sides, Proves what_it_proves, Costs costs,
         const Context<Number>& context)
        : sides(std::move(its_sides)),
          proves(what_it_proves),
          border(costs == Costs::minor ? std::make_optional<Border<Number>>(
                                             sides.system, sides.behaviour, context.monitor)
                                       : std::nullopt),
          contest(sides.system,
                  {.step = Step::weak,
                   .costs = costs,
                   .bound = sides.behaviour,
                   .border = border ? &*border : nullptr,
                   .has_few_pairs = has_few_pairs},
                  sides.initial, context) {}

    /// One with few pairs is the likelier to end soon.
    [[nodiscard]] Work wait() const { return has_few_pairs ? work : 4 * work; }

    Sides<Number> sides;
    bool has_few_pairs = sides.has_few_pairs();
    Proves proves;
    std::optional<Border<Number>> border;
    Contest<Number> contest;
    Work work = 0;
  };

  /// False if the game has ended without a verdict, and is gone.
  bool play_round(typename std::list<Game>::iterator game) {
    context_.monitor.begin("preorder");
    const Work start = context_.monitor.work();
    const std::optional<bool> outcome = game->contest.play_round();
    game->work += context_.monitor.work() - start;
    if (outcome == false && game->proves == Proves::only_yes) {
      games_.erase(game);
      return false;
    }
    verdict_ = outcome;
    return true;
  }

  Context<Number> context_;
  std::list<Game> games_;
  std::optional<bool> verdict_;
};

}  // namespace cpa::detail
