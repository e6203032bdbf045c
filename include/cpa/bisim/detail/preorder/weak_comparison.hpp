#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <utility>

#include <cpa/bisim/detail/bisimilarity.hpp>
#include <cpa/bisim/detail/core/race.hpp>
#include <cpa/bisim/detail/preorder/separate_sides.hpp>
#include <cpa/bisim/detail/preorder/weak_games.hpp>

namespace cpa::detail {

/// `stepwise`, or weak `minor` for one cost structure.
///
/// The equivalence that implies the relation has a head start, since it mostly decides or leaves a
/// much smaller game. But one irregular model can make it hard where the other has a tiny quotient.
/// So it then races with a refinement of each model, and with the games on what is reduced so far.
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
        race_(context.monitor),
        games_(context) {}

  bool holds() && {
    refine_both();
    if (allows(Shortcut::rival_games)) in_turn([this] { open_rivalry(); });
    while (!verdict()) race_.take_turn();
    return *verdict();
  }

 private:
  using Proves = typename WeakGames<Number>::Proves;
  using IsFutile = IsEnough;
  using OnDone = std::function<void(const Partition&)>;

  /// Head starts, in work for each branch.
  static constexpr Work first_try = 1200;
  static constexpr Work likely_try = 2500;
  static constexpr Work unlikely_try = 200;

  [[nodiscard]] bool is_minor() const { return costs_ == Costs::minor; }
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

  /// Weak `minor` holds between equivalent models even if its game is lost.
  [[nodiscard]] std::optional<bool> verdict() const {
    if (verdict_) return verdict_;
    const bool is_lost = !games_.verdict().value_or(true);
    return is_lost && is_minor() && may_be_equivalent_ ? std::nullopt : games_.verdict();
  }

  /// Runs once, when the head starts are used up.
  void in_turn(std::function<void()> task) {
    race_.enter(0, [task = std::move(task)] {
      task();
      return std::nullopt;
    });
  }

  void refine(const System<Number>& system, Costs costs, Work head_start_for_each_branch,
              IsFutile is_futile, OnDone on_done) {
    const Work head_start = head_start_for_each_branch * size_for_budgets(system);
    BranchingReduction<Number> reduced(observe(system), context_);
    race_.enter(forces(Shortcut::rival_games) ? 0 : head_start,
                [classes = std::make_shared<WeakClasses<Number>>(reduced, costs, context_),
                 is_futile = std::move(is_futile), on_done = std::move(on_done),
                 this]() -> std::optional<Work> {
                  if (is_futile(classes->partition()) || verdict()) return std::nullopt;
                  if (classes->advance()) return classes->next_effort();
                  on_done(classes->partition());
                  return std::nullopt;
                });
  }

  void refine_both() {
    const auto is_futile = [this](const Partition& blocks) {
      if (may_be_equivalent_ && !relates_initial_sets(blocks)) note_inequivalent();
      return is_minor() ? !may_be_equivalent_ : has_merged_a_side_;
    };
    refine(system_, is_minor() ? Costs::preserve : Costs::cheapest, first_try, is_futile,
           [this](const Partition& blocks) {
             if (relates_initial_sets(blocks)) {
               verdict_ = true;
               return;
             }
             note_inequivalent();
             if (!is_minor() && !verdict()) play_on_quotient(blocks);
           });
  }

  void note_inequivalent() {
    may_be_equivalent_ = false;
    if (!verdict() && behave_alike() && is_minor()) open_rivalry();
  }

  bool behave_alike() {
    if (!relates_initial_sets(behaviour_())) verdict_ = false;
    return !verdict_;
  }

  /// `stepwise` is a preorder that contains `cheapest`, so it can be decided on that quotient.
  void play_on_quotient(const Partition& blocks) {
    Sides<Number> sides = plain_sides();
    if (allows(Shortcut::quotient_game)) {
      sides = sides.merged(sides.within_behaviour(blocks));
      sides.thin_out([](StateId) { return Step::weak; }, context_);
    }
    is_reduced_ = true;
    play(sides, costs_, Proves::either, quick_try());
    if (!games_.verdict()) play_one_challenger_for_each_block(SeparateSides<Number>(sides));
  }

  void open_rivalry() {
    if (apart_ || is_reduced_ || !behave_alike()) return;
    apart_.emplace(plain_sides());
    play(plain_sides(), costs_, Proves::either, is_minor() ? quick_try() : 0);
    if (games_.verdict()) return;
    const SeparateSides<Number> refined = is_minor() ? apart_->with_border_marked() : *apart_;
    if (allows(Shortcut::merged_classes)) refine_right(refined);
    if (allows(Shortcut::quotient_game)) refine_left(refined);
    in_turn([this] {
      if (!has_merged_a_side_ && !is_reduced_) play_one_challenger_for_each_block(*apart_);
    });
  }

  /// A side is merged only if that halves it.
  [[nodiscard]] IsFutile unless_few(Shortcut merging) const {
    return [this, merging](const Partition& blocks) {
      return is_reduced_ || games_.verdict() ||
             (2 * blocks.block_count() > blocks.state_count() && !forces(merging));
    };
  }

  void refine_left(const SeparateSides<Number>& apart) {
    const IsFutile is_futile = unless_few(Shortcut::quotient_game);
    refine(apart.left(), Costs::cheapest, likely_try, is_futile,
           [this, is_futile](const Partition& blocks) {
             if (is_futile(blocks)) return;
             apart_->merge_left(blocks, is_minor() ? Step::strong_prob : Step::weak, context_);
             play_on_merged_sides();
           });
  }

  /// In weak `minor`, where a challenge meets the border depends on more than the classes. So they
  /// serve only for the `stepwise` game that implies it.
  void refine_right(const SeparateSides<Number>& apart) {
    const IsFutile is_futile = unless_few(Shortcut::merged_classes);
    refine(apart.right(), Costs::cheapest, likely_try, is_futile,
           [this, is_futile](const Partition& blocks) {
             if (is_futile(blocks)) return;
             if (is_minor()) {
               challengers_ = blocks;
               play_stepwise_instead();
             } else {
               apart_->merge_right(blocks, context_);
               play_on_merged_sides();
             }
           });
  }

  void play_on_merged_sides() {
    has_merged_a_side_ = true;
    if (apart_->sides.has_few_pairs()) race_.forfeit_head_starts();
    const bool is_likely = !challengers_ && apart_->sides.has_few_pairs();
    play(apart_->sides, costs_, Proves::either, is_likely ? likely_try : unlikely_try);
    if (challengers_) play_stepwise_instead();
    play_one_challenger_for_each_block(*apart_);
  }

  void play_stepwise_instead() {
    if (games_.verdict()) return;
    SeparateSides<Number> marked = apart_->with_border_marked();
    marked.merge_right(*challengers_, context_);
    play(std::move(marked.sides), Costs::stepwise, Proves::only_yes, likely_try);
  }

  /// This has no more pairs than the left model has states.
  void play_one_challenger_for_each_block(const SeparateSides<Number>& apart) {
    if (games_.verdict() || !allows(Shortcut::merged_challenger) ||
        (apart.right_count() < 2 * apart.sides.behaviour.block_count() &&
         !forces(Shortcut::merged_challenger))) {
      return;
    }
    play(apart.with_right_merged_by_behaviour(costs_, context_), costs_, Proves::only_yes,
         likely_try);
  }

  /// The new game is first played alone, for so much work for each of its branches.
  void play(Sides<Number> sides, Costs costs, Proves proves, Work for_each_branch) {
    if (games_.is_empty()) {
      race_.enter(0, [this]() -> std::optional<Work> {
        games_.play_round();
        return games_.verdict() ? std::nullopt : std::optional<Work>(0);
      });
    }
    games_.add(std::move(sides), costs, proves);
    games_.try_latest(for_each_branch);
  }

  /// 0 when a reducing shortcut is forced.
  [[nodiscard]] Work quick_try() const {
    const bool must_reduce = forces(Shortcut::quotient_game) || forces(Shortcut::merged_classes) ||
                             forces(Shortcut::merged_challenger);
    return must_reduce ? 0 : unlikely_try;
  }

  const System<Number>& system_;
  const InitialSets<Number>& initial_;
  Costs costs_;
  Behaviour behaviour_;
  Context<Number> context_;
  Race race_;
  WeakGames<Number> games_;
  std::optional<SeparateSides<Number>> apart_;
  std::optional<Partition> challengers_;  // of the right states, for weak `minor`
  std::optional<bool> verdict_;           // unless a game gives it
  bool may_be_equivalent_ = true;
  bool has_merged_a_side_ = false;
  bool is_reduced_ = false;  // the refinement of both has ended, so no other is of use
};

}  // namespace cpa::detail
