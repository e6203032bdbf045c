#pragma once

#include <functional>
#include <optional>
#include <utility>

#include <cpa/bisim/detail/bisimilarity.hpp>
#include <cpa/bisim/detail/preorder/separate_sides.hpp>
#include <cpa/bisim/detail/preorder/weak_games.hpp>

namespace cpa::detail {

/// `stepwise`, or weak `minor` for one cost structure.
///
/// Weak refinements come first, since they mostly decide or leave a much smaller game. One that
/// takes long shares its time with the games that can be played without it.
template <Scalar Number>
class WeakComparison {
 public:
  /// Gives W, or a coarser partition that parts the initial sets.
  using Behaviour = std::function<const Partition&()>;

  WeakComparison(const System<Number>& system, const InitialSets<Number>& initial, Costs costs,
                 Behaviour behaviour, const Context<Number>& context)
      : system_(system),
        initial_(initial),
        costs_(costs),
        behaviour_(std::move(behaviour)),
        context_(context),
        games_(costs, context) {}

  bool holds() && {
    if (are_equivalent()) return true;
    if (!relates_initial_sets(behaviour_())) return false;
    if (!games_.verdict()) costs_ == Costs::stepwise ? reduce_for_stepwise() : reduce_for_minor();
    games_.play(unlimited_work);
    return *games_.verdict();
  }

 private:
  using Keeps = typename WeakGames<Number>::Keeps;

  [[nodiscard]] bool forces(Shortcut shortcut) const {
    return context_.monitor.shortcuts.forces(shortcut);
  }
  [[nodiscard]] bool allows(Shortcut shortcut) const {
    return context_.monitor.shortcuts.allows(shortcut);
  }
  [[nodiscard]] bool relates_initial_sets(const Partition& blocks) const {
    return sets_related(initial_.left, initial_.right, blocks);
  }
  [[nodiscard]] Sides<Number> plain_sides() const { return {system_, behaviour_(), initial_}; }

  /// Nothing if `is_enough`, which is also asked after each turn of the games.
  std::optional<Partition> classes(System<Number> system, Costs costs, const IsEnough& is_enough) {
    Monitor& monitor = context_.monitor;
    const Work size = 2000 + system.table.all_branches.size();
    Work alone_until = monitor.work() + (forces(Shortcut::rival_games) ? 0 : 2000 * size);
    bool was_enough = false;
    const auto take_turns = [&](const Partition& blocks) {
      was_enough = is_enough(blocks);
      if (was_enough || monitor.work() < alone_until || !allows(Shortcut::rival_games)) {
        return was_enough;
      }
      const Work start = monitor.work();
      play_instead(start - alone_until);
      alone_until += 2 * (monitor.work() - start);
      monitor.begin("weak refinement");
      return was_enough = is_enough(blocks);
    };
    Partition blocks = weak_classes(std::move(system), costs, context_, take_turns);
    return was_enough ? std::nullopt : std::optional(std::move(blocks));
  }

  void play_instead(Work work) {
    if (games_.is_empty()) {
      are_apart_ = !relates_initial_sets(behaviour_());
      if (are_apart_) return;
      games_.add(plain_sides(), Keeps::verdict);
    }
    games_.play(work);
  }

  /// Weak `minor` holds between equivalent models even if its game is lost.
  bool are_equivalent() {
    const bool is_minor = costs_ == Costs::minor;
    const auto is_enough = [&](const Partition& blocks) {
      const std::optional<bool> verdict = games_.verdict();
      return are_apart_ || (verdict && (*verdict || !is_minor)) || !relates_initial_sets(blocks);
    };
    const auto blocks = classes(system_, is_minor ? Costs::preserve : Costs::cheapest, is_enough);
    return blocks && relates_initial_sets(*blocks);
  }

  /// Nothing if a game ends first.
  std::optional<Partition> reducing(System<Number> system, Costs costs) {
    if (games_.verdict()) return std::nullopt;
    return classes(std::move(system), costs,
                   [&](const Partition&) { return games_.verdict().has_value(); });
  }

  /// `stepwise` is a preorder that contains `cheapest`, so it can be decided on that quotient.
  void reduce_for_stepwise() {
    Sides<Number> sides = plain_sides();
    if (allows(Shortcut::quotient_game)) {
      const auto blocks = reducing(sides.labelled_by_behaviour(), Costs::cheapest);
      if (!blocks) return;
      sides = sides.merged(*blocks);
      sides.thin_out([](StateId) { return Step::weak; }, context_);
    }
    games_.add(sides, Keeps::verdict);
    games_.try_latest(quick_try());
    if (!games_.verdict()) try_one_challenger_for_each_block(SeparateSides<Number>(sides));
  }

  /// Where the challenger meets the border depends on more than its class, so merging right states
  /// makes it stronger.
  void reduce_for_minor() {
    if (games_.is_empty()) games_.add(plain_sides(), Keeps::verdict);
    games_.try_latest(quick_try());
    if (games_.verdict()) return;
    SeparateSides<Number> apart(plain_sides());
    const std::optional<Partition> challengers = classes_of_challengers(apart);
    if (challengers) try_merged_challengers(apart, *challengers);
    if (allows(Shortcut::quotient_game)) {
      const auto defenders = reducing(apart.marked_left(), Costs::cheapest);
      if (!defenders) return;
      const bool is_smaller =
          2 * defenders->block_count() <= apart.left_count || forces(Shortcut::quotient_game);
      apart.merge_left(*defenders, context_);
      if (is_smaller) games_.add(apart.sides, Keeps::verdict);
      if (is_smaller && challengers) try_merged_challengers(apart, *challengers);
    }
    if (!games_.verdict()) try_one_challenger_for_each_block(apart);
  }

  /// Nothing unless they are much fewer than the right states.
  std::optional<Partition> classes_of_challengers(const SeparateSides<Number>& apart) {
    if (!allows(Shortcut::merged_classes)) return std::nullopt;
    const auto are_few = [&](const std::optional<Partition>& blocks) {
      return blocks &&
             (4 * blocks->block_count() <= apart.right_count() || forces(Shortcut::merged_classes));
    };
    const auto alike = classes(apart.marked_right(), Costs::cheapest, [&](const Partition& blocks) {
      return games_.verdict().has_value() || !are_few(blocks);
    });
    if (!are_few(alike)) return std::nullopt;
    auto blocks = reducing(apart.ways_to_border(*alike, context_.monitor), Costs::ignore);
    return are_few(blocks) ? blocks : std::nullopt;
  }

  void try_merged_challengers(const SeparateSides<Number>& apart, const Partition& challengers) {
    games_.add(apart.with_right_merged(challengers, context_), Keeps::only_a_no);
    games_.try_latest(2000);
  }

  /// This has no more pairs than the left model has states.
  void try_one_challenger_for_each_block(const SeparateSides<Number>& apart) {
    if (!allows(Shortcut::merged_challenger) ||
        (apart.right_count() < 2 * apart.sides.behaviour.block_count() &&
         !forces(Shortcut::merged_challenger))) {
      return;
    }
    games_.add(apart.with_right_merged_by_behaviour(costs_, context_), Keeps::only_a_no);
    games_.try_latest(3000);
  }

  /// The work for each branch that a game gets before any more is reduced.
  [[nodiscard]] Work quick_try() const {
    const bool must_reduce = forces(Shortcut::quotient_game) || forces(Shortcut::merged_classes) ||
                             forces(Shortcut::merged_challenger);
    return must_reduce ? 0 : 500;
  }

  const System<Number>& system_;
  const InitialSets<Number>& initial_;
  Costs costs_;
  Behaviour behaviour_;
  Context<Number> context_;
  WeakGames<Number> games_;
  bool are_apart_ = false;  // W is known to part the initial sets
};

}  // namespace cpa::detail
