#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/amortised/credit_game.hpp>
#include <cpa/bisim/detail/preorder/directed.hpp>
#include <cpa/model/disjoint_union.hpp>

namespace cpa::detail {

/// The fast engine for `amortised`, in one cost structure.
///
/// Both models are reduced together by `cheapest`, which keeps every credit. Then the least credit
/// is squeezed. A game against an optimal defender raises the lower bound, and is exact in the end;
/// but it may have to explore pairs in quadratic number. So games against defenders of each `Style`
/// take turns of equal work, and all stop as soon as the bounds suffice.
template <Scalar Number>
class FastCredit {
 public:
  using Game = CreditGame<Number>;
  using Suffices = std::function<bool(const CreditRange<Number>&)>;

  /// The step is one of the paper's three.
  FastCredit(const DisjointUnion<Number>& both, Index structure, const Options& options,
             const Context<Number>& context)
      : step_(options.step),
        context_(context),
        whole_(project(system_of(both.automaton), {structure})),
        whole_initial_{both.left_initial, both.right_initial},
        initial_(whole_initial_) {
    const Bisimilarity cheapest = bisimilarity(observe(whole_), step_, Costs::cheapest, context);
    is_no_dearer_ = sets_related(initial_.left, initial_.right, cheapest.partition);
    reduced_ = merge_blocks(observe(whole_), cheapest.partition, cheapest.representatives);
    initial_.lift_to(cheapest.partition);
  }

  /// For a proof: it plays on the system as it is, and keeps the games that gave the bounds. W must
  /// relate the initial sets.
  FastCredit(const System<Number>& system, const InitialSets<Number>& initial, const Partition& w,
             Step step, const Context<Number>& context)
      : step_(step),
        context_(context),
        keeps_games_(true),
        arena_(std::in_place, system, initial, w, step, context) {}

  [[nodiscard]] const Arena<Number>& played_on() const { return arena_.value(); }
  /// The games that have tightened the bounds last.
  [[nodiscard]] const Game& upper_game() const { return *proof_; }
  [[nodiscard]] const Game& lower_game() const { return *refutation_; }

  /// Whether the models are related with costs ignored.
  bool behave_alike() { return is_no_dearer_ || arena().has_value(); }

  /// Tightens `range` until it is exact or `suffices`. It is sound whenever this throws.
  void narrow(const Tariff<Number>& tariff, CreditRange<Number>& range, const Suffices& suffices) {
    proof_.reset();
    const bool is_at_least_1 = !below(tariff.right, tariff.left);
    if (is_at_least_1 && is_no_dearer_) range.upper = Amount<Number>{};
    if (!behave_alike()) range.lower = std::nullopt;
    const auto is_settled = [&] { return range.is_exact() || suffices(range); };
    if (is_settled()) return;

    const Arena<Number>& played_on = arena().value();
    context_.monitor.begin("credits");
    const auto game_of = [&](Style style) {
      return std::make_shared<Game>(played_on, tariff, style, context_);
    };
    auto eager = game_of(Style::eager);
    auto copying = game_of(Style::copying);
    auto patient = played_on.can_wait ? game_of(Style::patient) : nullptr;
    auto waiting = played_on.can_wait ? game_of(Style::waiting) : nullptr;
    const Work first = first_turn * (played_on.system.table.all_branches.size() + 1000);
    for (Work work = first; !is_settled(); work += work / 2) {
      if (is_at_least_1 && !below(Credit<Number>(Amount<Number>{}), eager->credit()) &&
          is_strongly_minor(work)) {
        range.upper = Amount<Number>{};
        return;
      }
      const auto take_turn = [&](std::shared_ptr<Game>& game) {
        if (game && !is_settled()) play(game, work, range, suffices);
      };
      if (!patient || !patient->is_leaner_than(*eager, false)) take_turn(eager);
      if (eager && patient && !eager->is_leaner_than(*patient, true)) take_turn(patient);
      take_turn(copying);
      take_turn(waiting);
    }
  }

  /// The least factor from `low` on at which the answers that gave the last upper bound keep the
  /// credit within the claim, as they do at `high`. This is Newton's iteration, as Dinkelbach
  /// applies it to ratios: each step goes to where the challenger's best strategy breaks even.
  Number least_factor_of_answers(Number low, const Number& high,
                                 const std::optional<Number>& claimed) {
    while (proof_ && below(low, high)) {
      const auto just_above = Tariff<Number>::at(low, 1);
      proof_->replay_at(just_above);
      const Credit<Number> credit = proof_->credit();
      if (just_above.covers(claimed, credit)) return low;
      const auto [loss, per_factor] =
          credit ? std::pair<Number, Number>(credit->terms[0] - claimed.value(), -credit->terms[1])
                 : losing_cycle(low);
      if (sign(loss) <= 0 || sign(per_factor) <= 0) break;  // only by rounding
      low += loss / per_factor;
    }
    return high;
  }

 private:
  static constexpr Work first_turn = 100;  // for each branch, which is about one sweep

  /// Strong `minor` implies credit 0, and is better at telling which of many twins is the copy.
  /// False if so much `work` does not show it.
  bool is_strongly_minor(Work work) {
    if (!may_be_minor_ || keeps_games_) return false;
    may_be_minor_ = !context_.monitor.within(work, [&] {
      is_no_dearer_ = DirectedComparison<Number>(observe(whole_), whole_initial_, context_)
                          .holds(Step::strong, Costs::minor);
    });
    context_.monitor.begin("credits");
    return is_no_dearer_;
  }

  /// Plays for so much `work`. A game that has no more to tell is taken.
  void play(std::shared_ptr<Game>& game, Work work, CreditRange<Number>& range,
            const Suffices& suffices) {
    // Credits only rise, so a game that has come to the upper bound cannot lower it.
    const auto is_spent = [&] { return !below(game->credit(), range.upper); };
    const auto note_lower_bound = [&] {
      if (!game->is_exact() || !below(range.lower, game->credit())) return;
      range.lower = game->credit();
      if (keeps_games_) refutation_ = game;
    };
    note_lower_bound();
    const Work until = context_.monitor.work() + work;
    const bool finished = game->play([&] {
      note_lower_bound();
      return context_.monitor.work() > until || is_spent() || suffices(range);
    });
    note_lower_bound();
    if (is_spent()) {
      game.reset();
    } else if (finished) {
      range.upper = game->credit();
      proof_ = std::move(game);
    }
  }

  /// Nothing if the models are not related with costs ignored.
  const std::optional<Arena<Number>>& arena() {
    if (!reduced_) return arena_;
    const System<Number> costless = project(*reduced_, {});
    const Partition w = bisimilarity(observe(costless), step_, Costs::ignore, context_).partition;
    if (sets_related(initial_.left, initial_.right, w)) {
      arena_.emplace(*reduced_, initial_, w, step_, context_);
    }
    reduced_.reset();
    return arena_;
  }

  /// After a replay with an infinite credit: for one round of a cycle that the challenger never
  /// leaves, the expected net cost at this factor, and the challenger's expected cost.
  [[nodiscard]] std::pair<Number, Number> losing_cycle(const Number& factor) const {
    const auto& positions = proof_->positions();
    const auto move_of = [&](Index id) { return &*positions[id].moves[positions[id].challenge]; };
    std::vector<Index> trap;
    for (const Index id : ids_below(positions.size())) {
      if (positions[id].infinite_since == 0) trap.push_back(id);
    }
    const auto row = [&](Index id) {
      return static_cast<Index>(std::lower_bound(trap.begin(), trap.end(), id) - trap.begin());
    };
    const Components components = strongly_connected(Adjacency(size_of(trap), [&](auto add) {
      for (const Index id : trap) {
        for (const auto& next : move_of(id)->next) add(row(id), row(next.index));
      }
    }));
    std::vector<Index> bottom;
    for (const Index id : trap) {
      if (components.of[row(id)] == 0) bottom.push_back(id);
    }
    trap = std::move(bottom);
    std::vector<SparseVector<Number>> until_return(trap.size());
    std::vector<Amount<Number>> costs;
    for (const Index id : trap) {
      const Number& cost = proof_->challenger_cost(positions[id], positions[id].challenge);
      costs.push_back({{move_of(id)->cost - factor * cost, cost}});
      for (const auto& [next, mass] : move_of(id)->next) {
        if (next != trap.front()) until_return[row(id)].push_back({row(next), mass});
      }
    }
    const Amount<Number> round =
        expected_amounts(until_return, std::move(costs), context_.monitor).front();
    return {round.terms[0], round.terms[1]};
  }

  Step step_;
  Context<Number> context_;
  bool keeps_games_ = false;
  System<Number> whole_;
  InitialSets<Number> whole_initial_;
  InitialSets<Number> initial_;  // of the reduced models
  bool is_no_dearer_ = false;    // whether credit 0 is proved for factor 1
  bool may_be_minor_ = true;
  std::optional<System<Number>> reduced_;  // until the arena is made of it
  std::optional<Arena<Number>> arena_;
  std::shared_ptr<Game> proof_;       // of the last upper bound
  std::shared_ptr<Game> refutation_;  // and of the last lower one
};

}  // namespace cpa::detail
