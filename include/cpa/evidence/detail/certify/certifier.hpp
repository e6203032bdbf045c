#pragma once

#include <optional>
#include <utility>
#include <vector>

#include <cpa/evidence/detail/certify/credit_prover.hpp>
#include <cpa/evidence/detail/certify/directed_prover.hpp>

namespace cpa::detail {

/// Takes the way to a verdict that the fast engine takes, and gathers the proofs.
template <Scalar Number>
class Certifier {
 public:
  Certifier(const DisjointUnion<Number>& both, const Options& options,
            const Context<Number>& context)
      : context_(context),
        reduced_(both, options, context),
        step_(checker::step_in_view(options.step)),
        costs_(both.automaton.structures().empty() ? Costs::ignore : options.costs),
        result_{options.step, options.costs} {}

  Certificate run(const Allowance<Number>& allowance = {}) {
    if (result_.costs == Costs::amortised) result_.allowance = {allowance.credit, allowance.factor};
    if (is_equivalence(costs_)) {
      EquivalenceProver<Number> prover(reduced_(costs_), step_, costs_);
      conclude(prover);
    } else if (costs_ == Costs::amortised) {
      prove_amortised(allowance);
    } else if (step_ != Step::weak) {
      prove_directed();
    } else if (!prove_strongly()) {
      costs_ == Costs::minor ? prove_weak_minor() : prove_stepwise();
    }
    return std::move(result_);
  }

  /// That no two states of the right model are related, if that is so.
  std::optional<proof::Proof> minimality(const DisjointUnion<Number>& both) {
    const Draft<Number> right(checker::right_part(reduced_.whole, context_.monitor), step_,
                              {costs_}, context_);
    EquivalenceProver<Number> prover(right, step_, costs_, std::nullopt, Purpose::trace);
    const Partition classes = prover.classes_in(right.view);
    const Index states = size_of(both.automaton.states()) - both.first_right;
    for (const StateId state : ids_below(states)) {
      if (classes.block_of(state) != state) return std::nullopt;
    }
    prover.need_all();
    return std::move(prover).finish();
  }

 private:
  static proof::Proof proof_of(EquivalenceProver<Number>& prover) {
    if (prover.holds()) {
      prover.write_bisimulation();
    } else {
      prover.write_mismatch();
    }
    return std::move(prover).finish();
  }

  void conclude(EquivalenceProver<Number>& prover) {
    result_.related = prover.holds();
    const bool has_costs = prover.draft.rules.costs != Costs::ignore;
    (has_costs ? result_.with_costs.emplace_back() : result_.without_costs) = proof_of(prover);
  }

  void conclude(DirectedProver<Number>& prover, EquivalenceProver<Number>& alike) {
    result_.related = prover.holds();
    result_.with_costs.push_back(std::move(prover).finish());
    result_.without_costs = std::move(alike).finish();
  }

  void prove_directed() {
    EquivalenceProver<Number> alike(reduced_(Costs::ignore), step_, Costs::ignore);
    if (!alike.holds()) return conclude(alike);
    DirectedProver<Number> prover(smallest(alike, std::nullopt), costs_, std::nullopt, alike);
    conclude(prover, alike);
  }

  /// `stepwise` and `amortised` can be decided on the quotient by weak `cheapest`.
  const Draft<Number>& smallest(const EquivalenceProver<Number>& alike,
                                std::optional<Index> structure) {
    const Draft<Number>& source = reduced_(costs_, structure);
    if (step_ != Step::weak) return source;
    return cheapest_.emplace(source, step_, Costs::cheapest, structure, Purpose::classes, &alike)
        .quotient();
  }

  /// False, and nothing is written, unless strong `minor` is soon found to hold.
  bool prove_strongly() {
    if (!context_.monitor.shortcuts.allows(Shortcut::strong_witness)) return false;
    EquivalenceProver<Number> alike(reduced_(Costs::ignore), Step::strong, Costs::ignore);
    if (!alike.holds()) return false;
    const Draft<Number>& source = reduced_(costs_);
    std::optional<DirectedProver<Number>> prover;
    context_.monitor.within(budget_for_strong_witness(source.system),
                            [&] { prover.emplace(source, Costs::minor, std::nullopt, alike); });
    if (!prover || !prover->holds()) return false;
    result_.via = {Step::strong, Costs::minor};
    conclude(*prover, alike);
    return true;
  }

  void prove_stepwise() {
    EquivalenceProver<Number> cheapest(reduced_(costs_), step_, Costs::cheapest, {}, Purpose::yes);
    if (!cheapest.holds()) return prove_directed();
    result_.via = {Step::weak, Costs::cheapest};
    conclude(cheapest);
  }

  void prove_amortised(const Allowance<Number>& allowance) {
    EquivalenceProver<Number> alike(reduced_(Costs::ignore), step_, Costs::ignore);
    result_.related = alike.holds();
    for (const Index i : ids_below(alike.holds() ? reduced_.whole.model.structures().size() : 0)) {
      CreditProver<Number> prover(smallest(alike, i), i, alike, allowance);
      result_.related = prover.holds() && result_.related;
      result_.with_costs.push_back(std::move(prover).finish());
    }
    result_.without_costs = proof_of(alike);
  }

  void prove_weak_minor() {
    std::optional<EquivalenceProver<Number>> alike;
    result_.related = true;
    for (const Index structure : ids_below(reduced_.whole.model.structures().size())) {
      const Draft<Number>& alone = reduced_(Costs::minor, structure);
      EquivalenceProver<Number> preserve(alone, Step::weak, Costs::preserve, structure);
      if (preserve.holds()) {
        result_.with_costs.push_back(proof_of(preserve));
        continue;
      }
      if (!alike) alike.emplace(reduced_(Costs::ignore), Step::weak, Costs::ignore);
      if (!alike->holds()) {
        result_ = {result_.step, result_.costs, false, proof_of(*alike)};
        return;
      }
      DirectedProver<Number> minor(alone, Costs::minor, structure, *alike);
      result_.related = minor.holds();
      if (!result_.related) result_.with_costs.clear();
      result_.with_costs.push_back(std::move(minor).finish());
      if (result_.related) continue;
      result_.with_costs.push_back(proof_of(preserve));
      break;
    }
    if (alike) result_.without_costs = std::move(*alike).finish();
  }

  Context<Number> context_;
  Reductions<Number> reduced_;
  Step step_;
  Costs costs_;
  std::optional<EquivalenceProver<Number>> cheapest_;
  Certificate result_;
};

}  // namespace cpa::detail
