#pragma once

#include <optional>
#include <string>
#include <vector>

#include <cpa/bisim/detail/core/cost_condition.hpp>
#include <cpa/evidence/certificate.hpp>
#include <cpa/evidence/detail/checker/answers.hpp>
#include <cpa/evidence/detail/checker/removals.hpp>
#include <cpa/model/disjoint_union.hpp>

namespace cpa {
namespace detail::checker {

/// The rules that a proof is about. Without a structure of its own, all count unless none does.
inline Rules rules_of(const Automaton<>& model, Step step, const Proof& proof, Monitor& monitor) {
  Rules rules{model, step, proof.costs, {}, monitor};
  for (const Index i : ids_below(proof.costs == Costs::ignore ? 0 : model.structures().size())) {
    if (proof.structure.value_or(i) == i) rules.structures.push_back(i);
  }
  return rules;
}

/// Which proofs a verdict needs.
class Verdict {
 public:
  Verdict(const Certificate& certificate, const DisjointUnion<>& both, Monitor& monitor)
      : claim_(certificate), both_(both), model_(both.automaton), monitor_(monitor) {}

  void check() {
    const Proof& plain = claim_.without_costs;
    const Rules rules = expect(plain, Costs::ignore, std::nullopt);
    alike_ = check_removals(rules, plain, same_labels(model_), nullptr);
    const bool costs_count = !model_.structures().empty();
    if (!claim_.related && (plain.mismatch || !costs_count)) {
      return check_mismatch(both_, rules, plain, alike_);
    }
    const bool weak_minor = claim_.step == Step::weak && claim_.costs == Costs::minor;
    if (!costs_count || weak_minor || (claim_.related && !is_equivalence(claim_.costs))) {
      check_bisimulation(both_, rules, plain);
    }
    if (!costs_count) return;

    const std::vector<Proof>& proofs = claim_.with_costs;
    if (!weak_minor) {
      require(proofs.size() == 1, "there must be one proof with costs");
      check_part(proofs[0], claim_.costs, std::nullopt);
    } else if (claim_.related) {
      require(proofs.size() == model_.structures().size(), "a cost structure has no proof");
      for (const Index i : ids_below(proofs.size())) {
        check_part(proofs[i], proofs[i].costs == Costs::minor ? Costs::minor : Costs::preserve, i);
      }
    } else {
      require(
          proofs.size() == 2 && proofs[0].structure.value_or(no_index) < model_.structures().size(),
          "both minor and preserve must be refuted, for one cost structure");
      check_part(proofs[0], Costs::minor, proofs[0].structure);
      check_part(proofs[1], Costs::preserve, proofs[0].structure);
    }
  }

 private:
  [[nodiscard]] Rules expect(const Proof& proof, Costs costs,
                             std::optional<Index> structure) const {
    require(proof.costs == costs && proof.structure == structure, "a proof is of another relation");
    return rules_of(model_, claim_.step, proof, monitor_);
  }

  void check_part(const Proof& proof, Costs costs, std::optional<Index> structure) const {
    const Rules rules = expect(proof, costs, structure);
    const std::vector<Index>& blocks = claim_.without_costs.blocks;
    std::optional<CheckedBorder> map;
    if (claim_.step == Step::weak && costs == Costs::minor) {
      // The blocks might be finer than bisimilarity, and have more border states than it has.
      require(map.emplace(rules, blocks, proof.to_border).on_border == border_of(model_, alike_),
              "a state is not shown to be on the border");
    }
    const CheckedBorder* border = map ? &*map : nullptr;
    if (claim_.related) {
      return is_equivalence(costs) ? check_bisimulation(both_, rules, proof)
                                   : check_cheaper(both_, rules, proof, blocks, border);
    }
    const Related possible = check_removals(rules, proof, alike_, border);
    if (border == nullptr || !proof.orphan) return check_mismatch(both_, rules, proof, possible);
    require(both_.first_right <= *proof.orphan && *proof.orphan < model_.state_count(),
            "the state without a partner is not of the right model");
    for (const StateId left : ids_below(both_.first_right)) {
      require(!possible(*proof.orphan, left), "the state without a partner may have one");
    }
  }

  const Certificate& claim_;
  const DisjointUnion<>& both_;
  const Automaton<>& model_;
  Monitor& monitor_;
  Related alike_;  // contains bisimilarity with costs ignored
};

}  // namespace detail::checker

struct Validity {
  bool valid = false;
  std::string reason{};  ///< what is wrong, if it is not valid
};

/// Verifies that the certificate proves its verdict about these two models, with exact arithmetic
/// and graph search alone. Throws `InvalidArgument` where `compare` would.
inline Validity check(const Certificate& certificate, const Automaton<>& left,
                      const Automaton<>& right, const Control& control = {}) {
  const bool with_costs = certificate.costs != Costs::ignore;
  detail::require_evidence_for(certificate.step, certificate.costs);
  detail::require_costs_for(left, certificate.step, certificate.costs);
  detail::require_costs_for(right, certificate.step, certificate.costs);
  detail::Monitor monitor(control);
  monitor.begin("checking");
  Validity validity{true};
  const DisjointUnion<> both = disjoint_union(left, right, with_costs);
  try {
    detail::checker::Verdict(certificate, both, monitor).check();
  } catch (const detail::checker::Rejected& rejection) {
    validity = {false, rejection.what()};
  }
  monitor.finish();
  return validity;
}

}  // namespace cpa
