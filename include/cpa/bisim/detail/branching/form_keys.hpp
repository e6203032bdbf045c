#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <exception>
#include <span>
#include <vector>

#include <cpa/bisim/detail/core/choices.hpp>
#include <cpa/bisim/detail/core/forms.hpp>
#include <cpa/bisim/detail/strong/fingerprint.hpp>
#include <cpa/bisim/detail/strong/round_refinement.hpp>
#include <cpa/support/parallel.hpp>

namespace cpa::detail {

/// Numbers that stand for forms over the current blocks, so that the refinement needs no number
/// type. Within a block and a round, equal forms have equal keys. A free loop has the form Δ.
class FormKeys {
 public:
  virtual ~FormKeys() = default;

  virtual void begin_round() {}
  virtual std::uint64_t of_form(const RoundRefinement& blocks, StateId source,
                                TransitionId transition) = 0;
  /// Of the set of each state's own forms.
  virtual void of_states(const RoundRefinement& blocks, std::span<const StateId> states,
                         std::span<std::uint64_t> keys) = 0;
};

/// Keys that are equal only for equal forms.
template <Scalar Number>
class ExactForms final : public FormKeys {
 public:
  explicit ExactForms(Observed<Number>& model) : model_(model), forms_(model.values) {}

  void begin_round() override {
    forms_.clear();
    sets_.clear();
  }

  std::uint64_t of_form(const RoundRefinement& blocks, StateId source,
                        TransitionId transition) override {
    const ActionId action = model_.action(transition);
    std::vector<StoredBranch>& branches = forms_.lift(model_.table.branches(transition), blocks);
    const CostId cost =
        make_form(model_, blocks(source), action, model_.cost(transition), branches);
    return forms_.intern(action, cost, branches);
  }

  void of_states(const RoundRefinement& blocks, std::span<const StateId> states,
                 std::span<std::uint64_t> keys) override {
    for (const Index i : ids_below(states.size())) {
      set_.clear();
      for (const TransitionId transition : model_.table.transitions(states[i])) {
        set_.push_back(static_cast<ChoiceId>(of_form(blocks, states[i], transition)));
      }
      std::sort(set_.begin(), set_.end());
      set_.erase(std::unique(set_.begin(), set_.end()), set_.end());
      keys[i] = sets_.intern(set_);
    }
  }

 private:
  Observed<Number>& model_;
  Choices<Number> forms_;
  SequencePool sets_;
  std::vector<ChoiceId> set_;
};

/// The prime of the fingerprints divides a number that they would have to divide by.
struct NoFingerprint : std::exception {};

/// Keys without rational arithmetic. Modulo the prime, a cost vector is a weighted sum as a
/// distribution is, so one division conditions both on leaving the block.
template <Scalar Number>
class FormFingerprints final : public FormKeys {
 public:
  FormFingerprints(const Observed<Number>& model, unsigned threads)
      : model_(model), threads_(threads) {
    if (!fingerprints_.learn(model.values)) throw NoFingerprint();
    for (const CostId cost : ids_below(model.costs.size())) {
      CostResidues& residues = costs_.emplace_back();
      std::uint64_t weight = 0;
      for (const ValueId value : model.costs[cost]) {
        weight = hash_combine(weight, 0);
        residues.weighted += fingerprints_.residue(value) * Fingerprint(weight);
        residues.total += fingerprints_.residue(value);
      }
    }
  }

  std::uint64_t of_form(const RoundRefinement& blocks, StateId source,
                        TransitionId transition) override {
    return print(blocks, source, transition, own_);
  }

  void of_states(const RoundRefinement& blocks, std::span<const StateId> states,
                 std::span<std::uint64_t> keys) override {
    in_parallel(size_of(states), threads_, [&](IdRange<> part) {
      if (*part.begin() == 0) return print_part(blocks, states, keys, part, own_);
      Scratch scratch;
      print_part(blocks, states, keys, part, scratch);
    });
  }

 private:
  struct CostResidues {
    Fingerprint weighted;
    Fingerprint total;
  };
  /// One for each thread. An inverse takes 120 multiplications, and a model needs few.
  struct Scratch {
    std::array<std::array<Fingerprint, 2>, 1024> inverses{};
    std::vector<std::uint64_t> prints;

    Fingerprint inverse(Fingerprint divisor) {
      if (divisor.value == 0) throw NoFingerprint();
      auto& known = inverses[scramble(divisor.value) % inverses.size()];
      if (known[0] != divisor) known = {divisor, Fingerprint(1) / divisor};
      return known[1];
    }
  };

  [[gnu::flatten]] void print_part(const RoundRefinement& blocks, std::span<const StateId> states,
                                   std::span<std::uint64_t> keys, IdRange<> part,
                                   Scratch& scratch) const {
    for (const Index i : part) {
      model_.prefetch(states.subspan(i));
      scratch.prints.clear();
      for (const TransitionId transition : model_.table.transitions(states[i])) {
        scratch.prints.push_back(print(blocks, states[i], transition, scratch));
      }
      keys[i] = Fingerprints::of_set(scratch.prints);
    }
  }

  std::uint64_t print(const RoundRefinement& blocks, StateId source, TransitionId transition,
                      Scratch& scratch) const {
    const auto branches = model_.table.branches(transition);
    const CostId cost = model_.cost(transition);
    if (const ActionId action = model_.action(transition); action != tau) {
      return fingerprints_.of_choice(action, cost, branches, blocks);
    }
    DoubleWord sum = costs_[cost].weighted.value;
    DoubleWord leaving = 0;
    Index staying = 0;
    for (const auto& [target, probability] : branches) {
      const bool stays = blocks(target) == blocks(source);
      const DoubleWord mass = stays ? 0 : fingerprints_.residue(probability).value;
      sum += mass * Fingerprints::weight(blocks(target));
      leaving += mass;
      staying += stays ? 1 : 0;
    }
    Fingerprint form(sum);
    if (staying == branches.size()) {
      if (cost != no_cost) form = form * scratch.inverse(costs_[cost].total);
    } else if (staying > 0) {
      form = form * scratch.inverse(Fingerprint(leaving));
    }
    return folded_product(form.value, 0);
  }

  const Observed<Number>& model_;
  unsigned threads_;
  Fingerprints fingerprints_;
  std::vector<CostResidues> costs_;  // by CostId
  Scratch own_;
};

}  // namespace cpa::detail
