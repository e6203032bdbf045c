#pragma once

#include <algorithm>
#include <cstdint>
#include <list>
#include <optional>
#include <utility>

#include <cpa/bisim/detail/preorder/contest.hpp>
#include <cpa/bisim/detail/preorder/sides.hpp>

namespace cpa::detail {

/// Contests for one weak directed relation, on different reductions of the two models. Which is the
/// easiest shows only in trying, so the one that has had the least work goes next.
template <Scalar Number>
class WeakGames {
 public:
  /// What a reduction keeps. A stronger challenger may win where the real one does not.
  enum class Keeps : std::uint8_t { verdict, only_a_no };

  WeakGames(Costs costs, const Context<Number>& context) : costs_(costs), context_(context) {}

  /// One that keeps the verdict takes the place of all earlier ones.
  void add(Sides<Number> sides, Keeps keeps) {
    if (keeps == Keeps::verdict) games_.clear();
    games_.emplace_back(std::move(sides), keeps, costs_, context_);
  }
  [[nodiscard]] bool is_empty() const { return games_.empty(); }
  [[nodiscard]] std::optional<bool> verdict() const { return verdict_; }

  /// Plays the latest game alone, for so much work for each of its branches.
  void try_latest(Work for_each_branch) {
    const auto game = std::prev(games_.end());
    const Work budget = for_each_branch * (2000 + game->sides.system.table.all_branches.size());
    while (!verdict_ && game->work < budget && play_round(game)) {
    }
  }

  /// Plays until `work` is spent, or a little more.
  void play(Work work) {
    for (const Work end = context_.monitor.work() + work;
         !verdict_ && context_.monitor.work() < end;) {
      play_round(std::min_element(games_.begin(), games_.end(),
                                  [](const Game& a, const Game& b) { return a.work < b.work; }));
    }
  }

 private:
  struct Game {
    Game(Sides<Number> its_sides, Keeps what_it_keeps, Costs costs, const Context<Number>& context)
        : sides(std::move(its_sides)),
          keeps(what_it_keeps),
          border(costs == Costs::minor ? std::make_optional<Border<Number>>(
                                             sides.system, sides.behaviour, context.monitor)
                                       : std::nullopt),
          contest(sides.system,
                  {.step = Step::weak,
                   .costs = costs,
                   .bound = sides.behaviour,
                   .border = border ? &*border : nullptr,
                   .has_few_pairs = sides.has_few_pairs()},
                  sides.initial, context) {}

    Sides<Number> sides;
    Keeps keeps;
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
    if (outcome == false && game->keeps == Keeps::only_a_no) {
      games_.erase(game);
      return false;
    }
    verdict_ = outcome;
    return true;
  }

  Costs costs_;
  Context<Number> context_;
  std::list<Game> games_;
  std::optional<bool> verdict_;
};

}  // namespace cpa::detail
