#pragma once

#include <algorithm>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <cpa/bisim/excess.hpp>
#include <cpa/evidence/detail/checker/credits.hpp>
#include <cpa/evidence/detail/checker/marking.hpp>
#include <cpa/evidence/detail/checker/merges.hpp>
#include <cpa/evidence/detail/checker/trace.hpp>

// Which proofs a claim needs.

namespace cpa::detail::checker {

/// The rules that a proof is about. Without a structure of its own, all count unless none does.
inline Rules rules_of(const Automaton<>& model, Step step, const Proof& proof, Monitor& monitor) {
  Rules rules{model, step, proof.costs, {}, monitor};
  for (const Index i : ids_below(proof.costs == Costs::ignore ? 0 : model.structures().size())) {
    if (proof.structure.value_or(i) == i) rules.structures.push_back(i);
  }
  return rules;
}

inline bool implies(const Stronger& via, Step step, Costs costs) {
  if (step != Step::weak) return false;
  if (via.step == Step::weak) return via.costs == Costs::cheapest && costs == Costs::stepwise;
  return via.step == Step::strong && via.costs == Costs::minor &&
         (costs == Costs::minor || costs == Costs::stepwise);
}

/// One proof, in its own view of the models.
class CheckedProof {
 public:
  CheckedProof(View whole, Step step, const Proof& its_proof, Monitor& monitor)
      : proof(its_proof),
        view(std::move(whole)),
        rules(rules_of(view.model, step, proof, monitor)) {
    for (const Index i : ids_below(proof.merges.size())) {
      within([&] { return "merge " + std::to_string(i); },
             [&] { view = check_merge(view, rules, proof.merges[i]); });
    }
  }
  CheckedProof(const CheckedProof&) = delete;
  CheckedProof& operator=(const CheckedProof&) = delete;
  ~CheckedProof() = default;

  /// Sets `classes` and `possible`. It starts from the labels, or from what `outer` has left.
  void separate(const CheckedProof* outer = nullptr, const CheckedBorder* border = nullptr) {
    Blocks blocks(view.model,
                  Partition(outer != nullptr ? view.taken_from(outer->view, outer->classes)
                                             : label_classes(view.model)));
    check_trace(rules, proof, blocks);
    classes = blocks.by_state();
    const auto bound = [this, outer](StateId u, StateId v) {
      return classes[u] == classes[v] && (outer == nullptr || outer->allows(view, u, v));
    };
    possible =
        check_removals(rules, proof, check_orders(rules, proof, blocks, bound, border), border);
  }

  /// `possible`, for the states of another view.
  [[nodiscard]] bool allows(const View& other, StateId u, StateId v) const {
    return possible(view.image[other.origin[u]], view.image[other.origin[v]]);
  }

  const Proof& proof;
  View view;
  const Rules rules;
  std::vector<Index> classes;  // by state; related states have the same
  Related possible;            // contains the relation
};

class Verdict {
 public:
  Verdict(const Certificate& certificate, const DisjointUnion<>& both, Monitor& monitor)
      : claim_(certificate),
        both_(both),
        whole_(whole_view(both, certificate.step)),
        step_(step_in_view(certificate.step)),
        costs_(both.automaton.structures().empty() ? Costs::ignore : certificate.costs),
        monitor_(monitor) {}

  void check() {
    if (claim_.minimal)
      within([] { return std::string("minimal"); }, [&] { check_minimal(*claim_.minimal); });
    if (claim_.via) {
      require(claim_.related && implies(*claim_.via, step_, costs_),
              "the proofs are of a relation that does not imply the verdict");
      step_ = claim_.via->step;
      costs_ = claim_.via->costs;
    }
    expect(claim_.without_costs, Costs::ignore);
    CheckedProof plain(whole_, step_, claim_.without_costs, monitor_);
    plain.separate();
    if (!claim_.related && (plain.proof.mismatch || costs_ == Costs::ignore)) {
      return check_mismatch(plain.view, plain.rules, plain.proof, plain.possible);
    }
    const bool weak_minor = step_ == Step::weak && costs_ == Costs::minor;
    const auto needs_blocks = [&](const Proof& proof) {
      return !is_equivalence(proof.costs) &&
             (claim_.related || weak_minor || costs_ == Costs::amortised);
    };
    const std::vector<Proof>& proofs = claim_.with_costs;
    if (costs_ == Costs::ignore || std::any_of(proofs.begin(), proofs.end(), needs_blocks)) {
      check_equivalent(plain.view, plain.rules, plain.proof);
    }
    if (costs_ == Costs::ignore) return;
    if (weak_minor) return check_weak_minor(plain);
    if (costs_ == Costs::amortised) return check_amortised(plain);
    require(proofs.size() == 1, "there must be one proof with costs");
    expect(proofs[0], costs_);
    check_part(proofs[0], plain);
  }

  std::vector<Excess<>> excesses;  // what `check` has verified of `amortised`

 private:
  static void expect(const Proof& proof, Costs costs,
                     std::optional<Index> structure = std::nullopt) {
    require(proof.costs == costs && proof.structure == structure, "a proof is of another relation");
  }

  void check_minimal(const Proof& proof) const {
    require(is_equivalence(costs_), "a directed relation has no quotient");
    expect(proof, costs_);
    CheckedProof right(right_part(whole_, monitor_), step_, proof, monitor_);
    right.separate();
    std::set<Index> seen;
    for (const StateId state : IdRange<>(both_.first_right, size_of(both_.automaton.states()))) {
      require(seen.insert(right.classes[right.view.image[state]]).second,
              "two states of the right model are not told apart");
    }
  }

  void check_weak_minor(const CheckedProof& plain) const {
    const std::vector<Proof>& proofs = claim_.with_costs;
    const std::size_t structures = whole_.model.structures().size();
    if (claim_.related) {
      require(proofs.size() == structures, "a cost structure has no proof");
      for (const Index i : ids_below(proofs.size())) {
        const Costs costs = proofs[i].costs == Costs::minor ? Costs::minor : Costs::preserve;
        expect(proofs[i], costs, i);
        check_part(proofs[i], plain);
      }
      return;
    }
    require(proofs.size() == 2 && proofs[0].structure.value_or(no_index) < structures,
            "both minor and preserve must be refuted, for one cost structure");
    expect(proofs[0], Costs::minor, proofs[0].structure);
    check_part(proofs[0], plain);
    expect(proofs[1], Costs::preserve, proofs[0].structure);
    check_part(proofs[1], plain);
  }

  void check_amortised(const CheckedProof& plain) {
    const std::vector<std::string>& structures = whole_.model.structures();
    require(claim_.with_costs.size() == structures.size(), "a cost structure has no proof");
    bool holds = true;
    for (const Index i : ids_below(structures.size())) {
      expect(claim_.with_costs[i], Costs::amortised, i);
      const CheckedProof part(whole_, step_, claim_.with_costs[i], monitor_);
      const Credits& credits = given(part.proof.credits, "the credits are missing");
      const CreditCheck numbers(part.view, part.rules, credits,
                                part.view.taken_from(plain.view, plain.proof.blocks),
                                part.view.taken_from(plain.view, plain.classes));
      if (credits.credit) numbers.check_enough(part.proof.answers);
      holds = numbers.check_needed(given(claim_.allowance, "the allowance is missing")) && holds;
      excesses.push_back(
          {structures[i], {credits.factor, credits.factor}, {credits.credit, credits.credit}});
    }
    require(holds == claim_.related, "the numbers give the other verdict");
  }

  void check_part(const Proof& proof, const CheckedProof& plain) const {
    CheckedProof part(whole_, step_, proof, monitor_);
    const View& view = part.view;
    const auto alike = [&] { return view.taken_from(plain.view, plain.proof.blocks); };
    std::optional<CheckedBorder> map;
    if (step_ == Step::weak && proof.costs == Costs::minor) {
      // The blocks might be finer than bisimilarity, and have more border states than it has.
      const auto possible = [&](StateId u, StateId v) { return plain.allows(view, u, v); };
      require(map.emplace(part.rules, alike(), proof.to_border).on_border ==
                  border_of(view.model, possible),
              "a state is not shown to be on the border");
    }
    const CheckedBorder* border = map ? &*map : nullptr;
    if (claim_.related) {
      return is_equivalence(proof.costs) ? check_equivalent(view, part.rules, proof)
                                         : check_cheaper(view, part.rules, proof, alike(), border);
    }
    // A trace with costs stands alone. Its rewards need its own blocks, not finer ones.
    part.separate(proof.trace.empty() ? &plain : nullptr, border);
    if (proof.orphan) return check_orphan(view, *proof.orphan, part.possible);
    check_mismatch(view, part.rules, proof, part.possible);
  }

  const Certificate& claim_;
  const DisjointUnion<>& both_;
  View whole_;
  Step step_;
  Costs costs_;
  Monitor& monitor_;
};

}  // namespace cpa::detail::checker
