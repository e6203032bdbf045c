#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <cpa/bisim/amortised.hpp>
#include <cpa/evidence/detail/certify/directed_prover.hpp>
#include <cpa/evidence/detail/explain/branching_play.hpp>
#include <cpa/evidence/detail/explain/play.hpp>
#include <cpa/evidence/detail/explain/telling_value.hpp>

namespace cpa::detail {

/// Finds a play and a value that tell two models apart, and gives each search its share of time.
///
/// The game on pairs of the users' states gives the shortest plays, but it is slow on large models.
/// So it gets little time. After that the relation is decided as for a certificate, which takes
/// about as long as the verdict did, and the play follows the order in which states were parted.
template <Scalar Number>
class Explainer {
 public:
  Explainer(const Automaton<Number>& left, const Automaton<Number>& right,
            const DisjointUnion<Number>& both, const Options& options, Monitor::Seconds patience,
            const Context<Number>& context)
      : left_(left),
        right_(right),
        both_(both),
        options_(options),
        step_(checker::step_in_view(options.step)),
        costs_(both.automaton.structures().empty() ? Costs::ignore : options.costs),
        context_(context),
        share_(static_cast<Work>(std::clamp(patience.count(), 0.0, 1e6) * 1e7)),
        reductions_(both, options, context),
        whole_(reductions_.whole),
        words_(left, right, both, whole_.model),
        initial_{both.left_initial, both.right_initial},
        system_(system_of(whole_.model)),
        plain_(project(system_, {})),
        labels_(system_.labels) {}

  Diagnosis run() {
    using enum Diagnosis::Outcome;
    bool decided = false;
    if (step_ == Step::branching) {
      in_time([&] { decided = search_by_forms(); });
    } else {
      in_time([&] { context_.monitor.within(share_, [&] { decided = search_by_game(); }); });
      if (!decided) in_time([&] { decided = search_by_trace(); });
    }
    if (decided && !found_) return {related};
    if (!found_ || !found_->rounds.empty() || found_->fault != Explanation::Fault::labels) {
      in_time([&] { add_value(); });
    }
    return {found_ ? explained : gave_up, std::move(found_)};
  }

 private:
  struct Game {
    const System<Number>& system;
    proof::Proof about;  // its cost condition and structure
    const Partition* behaviour = nullptr;
    const Partition* known = nullptr;
  };

  /// A search that runs out of time leaves the rest to the next.
  template <class Search>
  bool in_time(const Search& search) {
    try {
      context_.monitor.restart_time_limit();
      context_.monitor.poll();
      search();
      return true;
    } catch (const TimeLimitExceeded&) {
      return false;
    }
  }

  [[nodiscard]] bool is_weak_minor() const { return step_ == Step::weak && costs_ == Costs::minor; }

  [[nodiscard]] Partition classes(const System<Number>& system, Costs costs) const {
    return bisimilarity(observe(system), step_, costs, context_).partition;
  }

  /// The searches say whether they have decided, and then have found a play unless it is a yes.
  bool search_by_game() {
    context_.monitor.spend(Work{100} * system_.table.all_branches.size());
    const Partition behaviour = classes(plain_, Costs::ignore);
    behaviour_may_differ_ = !sets_related(initial_.left, initial_.right, behaviour);
    if (behaviour_may_differ_) return play({plain_, {Costs::ignore}, nullptr, &behaviour});
    if (costs_ == Costs::ignore) return true;
    if (costs_ == Costs::amortised) return name_credit();
    if (is_equivalence(costs_)) {
      const Partition known = classes(system_, costs_);
      return play({system_, {costs_}, &behaviour, &known});
    }
    if (!is_weak_minor()) return play({system_, {costs_}, &behaviour});
    for (Index structure = 0; structure < system_.structure_count() && !found_; ++structure) {
      const System<Number> alone = project(system_, {structure});
      if (sets_related(initial_.left, initial_.right, classes(alone, Costs::preserve))) continue;
      play({alone, {costs_, structure}, &behaviour});
    }
    return true;
  }

  bool search_by_trace() {
    // Strong bisimilarity often shows at once that behaviour is the same.
    const Draft<Number>& costless = reductions_(Costs::ignore);
    std::optional<EquivalenceProver<Number>> alike;
    if (!is_equivalence(costs_) || costless.initial.left != costless.initial.right) {
      alike.emplace(costless, step_, Costs::ignore);
      if (!alike->holds()) return follow(*alike, {plain_, {Costs::ignore}});
    }
    behaviour_may_differ_ = false;
    if (costs_ == Costs::ignore) return true;
    if (costs_ == Costs::amortised) return name_credit();
    if (is_equivalence(costs_)) {
      EquivalenceProver<Number> prover(reductions_(costs_), step_, costs_);
      return prover.holds() || follow(prover, {system_, {costs_}});
    }
    const Partition behaviour = alike.value().classes_in(whole_);
    if (step_ != Step::weak)
      return follow(*alike, reductions_(costs_), {system_, {costs_}, &behaviour});
    if (costs_ == Costs::stepwise) {
      EquivalenceProver<Number> cheapest(reductions_(costs_), step_, Costs::cheapest, {},
                                         Purpose::classes, &*alike);
      return cheapest.holds() ||
             follow(*alike, cheapest.quotient(false), {system_, {costs_}, &behaviour});
    }
    for (Index structure = 0; structure < system_.structure_count() && !found_; ++structure) {
      const Draft<Number>& reduced = reductions_(costs_, structure);
      if (EquivalenceProver<Number>(reduced, step_, Costs::preserve, structure).holds()) continue;
      follow(*alike, reduced, {project(system_, {structure}), {costs_, structure}, &behaviour});
    }
    return true;
  }

  bool search_by_forms() {
    Costs costs = Costs::ignore;
    Partition known = classes(plain_, costs);
    behaviour_may_differ_ = !sets_related(initial_.left, initial_.right, known);
    if (!behaviour_may_differ_ && costs_ != costs) known = classes(system_, costs = costs_);
    if (sets_related(initial_.left, initial_.right, known)) return true;
    context_.monitor.begin("explanation");
    const checker::Rules rules = checker::rules_of(whole_.model, step_, {costs}, context_.monitor);
    std::optional<BranchingHistory> history;
    in_time([&] {
      context_.monitor.within(
          10 * share_, [&] { history.emplace(whole_, rules, block_numbers(known), initial_); });
    });
    if (!history) history.emplace(known, system_.labels, initial_);
    context_.monitor.restart_time_limit();
    found_ = BranchingPlay(rules, *history, words_).tell(initial_, 2 * share_);
    return true;
  }

  /// For `amortised` the number is the reason.
  bool name_credit() {
    const auto result = amortise<Number>(left_, right_, {}, options_, context_);
    context_.monitor.poll();  // it gives bounds where it is stopped
    for (const Excess<Number>& excess : result.structures) {
      if (found_ || excess.credit.upper == Number(0)) continue;
      found_ = {.opening = "The credit that left needs in " + Wording::word(excess.structure) +
                           " is " + Wording::number(excess.credit.upper) + ", and it has none.",
                .fault = Explanation::Fault::cost};
    }
    return true;
  }

  template <class Prover>
  [[nodiscard]] Parting parting_of(const Prover& prover, const checker::View& view) const {
    return {[&](StateId u, StateId v) { return prover.rank(view.image[u], view.image[v]); },
            [&](StateId u, StateId v) {
              return words_.gains(prover.test_that_parts(view.image[u], view.image[v]), view, u, v);
            },
            2 * share_};
  }

  bool follow(const EquivalenceProver<Number>& prover, const Game& game) {
    const Parting parting = parting_of(prover, prover.draft.view);
    const proof::Mismatch mismatch = found(mismatch_of(prover.classes_in(whole_), initial_));
    narrate(game, &parting,
            [&](auto&, Play<Number>& play) { found_ = play.from(mismatch, initial_); });
    return true;
  }

  bool follow(EquivalenceProver<Number>& alike, const Draft<Number>& source, const Game& game) {
    DirectedProver<Number> prover(source, costs_, game.about.structure, alike);
    if (prover.holds()) return true;
    const proof::Proof& verdict = prover.find_fault();
    const checker::View& view = prover.view();
    const Parting parting = parting_of(prover, view);
    const auto possible = [&](StateId u, StateId v) { return parting.rank(u, v) == no_index; };
    narrate(game, &parting, [&](auto&, Play<Number>& play) {
      if (verdict.orphan) {
        const auto& image = view.image;
        const auto lone =
            std::find(image.begin() + both_.first_right, image.end(), *verdict.orphan);
        found_ = play.from_orphan(static_cast<StateId>(lone - image.begin()), both_.first_right);
        return;
      }
      found_ = play.from(found(mismatch_among(possible, initial_)), initial_);
    });
    return true;
  }

  bool play(const Game& game) {
    narrate(game, nullptr, [&](PairGame<Number>& pairs, Play<Number>& play) {
      if (const auto mismatch = find_mismatch(pairs, initial_)) {
        found_ = play.from(*mismatch, initial_);
      } else if (pairs.rules.border != nullptr) {
        const StateId lone = without_partner(pairs, system_.table, initial_);
        if (lone != no_state) found_ = play.from_orphan(lone, both_.first_right);
      }
    });
    return true;
  }

  /// Sets up the game on the users' states, for `tell(game, play)`.
  template <class Tell>
  void narrate(const Game& game, const Parting* parting, const Tell& tell) {
    context_.monitor.begin("explanation");
    if (parting != nullptr) context_.monitor.restart_time_limit();
    const Partition& bound = game.behaviour ? *game.behaviour : labels_;
    const checker::Rules rules =
        checker::rules_of(whole_.model, step_, game.about, context_.monitor);
    std::optional<Border<Number>> border;
    std::optional<checker::CheckedBorder> map;
    if (step_ == Step::weak && game.about.costs == Costs::minor) {
      border.emplace(game.system, bound, context_.monitor);
      std::vector<Rational> least;
      for (const StateId state : system_.table.states()) least.push_back(border->least_cost(state));
      map.emplace(rules, block_numbers(bound), least);
    }
    PairGame<Number> pairs(
        game.system,
        {step_, game.about.costs, bound, border ? &*border : nullptr, true, game.known}, context_);
    Play<Number> play(pairs, rules, map ? &*map : nullptr, words_, parting, context_);
    tell(pairs, play);
  }

  void add_value() {
    context_.monitor.begin("values");
    const auto value = TellingValue<Number>(reductions_(costs_), both_.automaton, options_.step,
                                            costs_, 2 * share_)
                           .find(behaviour_may_differ_);
    if (!value) return;
    Explanation& explanation = found_ ? *found_ : found_.emplace();
    explanation.value = value;
    explanation.opening.insert(
        0, Wording::sentence(*value) + (explanation.opening.empty() ? "" : "\n"));
  }

  const Automaton<Number>& left_;
  const Automaton<Number>& right_;
  const DisjointUnion<Number>& both_;
  const Options& options_;
  Step step_;
  Costs costs_;
  Context<Number> context_;
  Work share_;  // a tenth of the patience
  Reductions<Number> reductions_;
  const checker::View& whole_;
  Wording words_;
  InitialSets<Number> initial_;
  System<Number> system_;
  System<Number> plain_;  // without costs
  Partition labels_;
  bool behaviour_may_differ_ = true;
  std::optional<Explanation> found_;
};

}  // namespace cpa::detail
