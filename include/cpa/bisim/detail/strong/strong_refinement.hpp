#pragma once

#include <algorithm>
#include <cstdint>
#include <mutex>
#include <span>
#include <vector>

#include <cpa/bisim/detail/strong/fingerprint.hpp>
#include <cpa/bisim/detail/strong/round_refinement.hpp>
#include <cpa/bisim/detail/strong/signature.hpp>
#include <cpa/support/parallel.hpp>

namespace cpa::detail {

/// Signature refinement (Blom and Orzan, 2003) for the strong and strong-prob equivalences.
///
/// Fingerprints do the splitting, which is sound since different fingerprints mean different
/// signatures. Each state is then compared exactly with one of its block. Where they differ, as
/// they would if two fingerprints had collided, the refinement goes on with exact signatures.
template <Scalar Number>
class StrongRefinement {
 public:
  StrongRefinement(Observed<Number>& model, Step step, Costs costs, const Context<Number>& context)
      : model_(model),
        threads_(context.monitor.threads()),
        blocks_(model.table, Partition(model.labels), context.monitor),
        signatures_(model, step, costs, context.solver) {}

  Partition run() && {
    if (is_exact<Number> && fingerprints_.learn(model_.values)) {
      blocks_.refine([](BlockId) { return true; },
                     [&](auto states, auto keys) { fingerprint(states, keys); });
    }
    const std::vector<bool> unstable = blocks_with_unequal_choices();
    blocks_.refine([&](BlockId block) { return unstable[block]; },
                   [&](auto states, auto keys) {
                     signatures_.clear();
                     for (const Index i : ids_below(states.size())) {
                       keys[i] = signatures_.id(states[i], blocks_);
                     }
                   });
    return std::move(blocks_).partition();
  }

 private:
  [[gnu::flatten]] void fingerprint_part(std::span<const StateId> states,
                                         std::span<std::uint64_t> keys, IdRange<> part) const {
    std::vector<std::uint64_t> prints;
    for (const Index i : part) {
      model_.prefetch(states.subspan(i));
      keys[i] = fingerprint_of_all_choices(states[i], prints);
    }
  }

  void fingerprint(std::span<const StateId> states, std::span<std::uint64_t> keys) {
    in_parallel(size_of(states), threads_,
                [&](IdRange<> part) { fingerprint_part(states, keys, part); });
    if (!signatures_.drops_choices()) return;
    signatures_.clear();
    std::vector<std::uint64_t> prints;
    for (const Index i : ids_below(states.size())) {
      if (!signatures_.may_drop_choices(states[i], blocks_)) continue;
      const auto signature = signatures_.of(states[i], blocks_);
      const Choices<Number>& choices = signatures_.choices();
      fingerprints_.learn(model_.values);  // sums of values with residues have one too
      prints.clear();
      for (const ChoiceId choice : signature) {
        prints.push_back(fingerprints_.of_choice(choices.action(choice), choices.cost(choice),
                                                 choices.branches(choice), KeepId{}));
      }
      keys[i] = Fingerprints::of_set(prints);
    }
  }

  std::uint64_t fingerprint_of_all_choices(StateId state,
                                           std::vector<std::uint64_t>& prints) const {
    const auto print = [&](TransitionId transition) {
      return fingerprints_.of_choice(model_.action(transition), model_.cost(transition),
                                     model_.table.branches(transition), blocks_);
    };
    const auto transitions = model_.table.transitions(state);
    if (transitions.size() == 1) return print(transitions[0]);
    if (prints.size() < transitions.size()) prints.resize(transitions.size());
    for (const Index i : ids_below(transitions.size())) prints[i] = print(transitions[i]);
    return Fingerprints::of_set({prints.data(), transitions.size()});
  }

  [[nodiscard]] std::vector<bool> blocks_with_unequal_choices() const {
    std::vector<bool> unstable(blocks_.block_count(), !is_exact<Number>);
    if (!is_exact<Number>) return unstable;
    // The narrowest state stands for its block, so a comparison takes time for the other one only.
    std::vector<StateId> narrowest(blocks_.block_count(), no_state);
    std::vector<std::size_t> width(blocks_.block_count());
    for (const StateId state : model_.table.states()) {
      const BlockId block = blocks_(state);
      const std::size_t own = model_.table.branches_from(state).size();
      if (narrowest[block] != no_state && width[block] <= own) continue;
      narrowest[block] = state;
      width[block] = own;
    }
    std::mutex mutex;
    in_parallel(model_.table.state_count(), threads_, [&](IdRange<> part) {
      ValuePool<Number> values = model_.values;
      Choices<Number> choices(values);
      std::vector<bool> shared;
      for (const StateId state : part) {
        const StateId other = narrowest[blocks_(state)];
        if (state == other || look_alike(state, other) ||
            same_choices(state, other, choices, shared)) {
          continue;
        }
        const std::lock_guard lock(mutex);
        unstable[blocks_(state)] = true;
      }
    });
    return unstable;
  }

  /// Whether the transitions agree one by one, and branch by branch or by having one block, as they
  /// mostly do.
  [[nodiscard]] bool look_alike(StateId a, StateId b) const {
    const TransitionTable& table = model_.table;
    const auto alike = [&](TransitionId ours, TransitionId theirs) {
      const auto x = table.branches(ours);
      const auto y = table.branches(theirs);
      if (model_.action(ours) != model_.action(theirs) || model_.cost(ours) != model_.cost(theirs))
        return false;
      const auto same_branch = [&](StoredBranch p, StoredBranch q) {
        return p.probability == q.probability && blocks_(p.target) == blocks_(q.target);
      };
      const auto in_first_block = [&](StoredBranch p) {
        return blocks_(p.target) == blocks_(x[0].target);
      };
      return std::equal(x.begin(), x.end(), y.begin(), y.end(), same_branch) ||
             (std::all_of(y.begin(), y.end(), in_first_block) &&
              std::all_of(x.begin(), x.end(), in_first_block));
    };
    const auto ours = table.transitions(a);
    const auto theirs = table.transitions(b);
    return std::equal(ours.begin(), ours.end(), theirs.begin(), theirs.end(), alike);
  }

  bool same_choices(StateId a, StateId b, Choices<Number>& choices,
                    std::vector<bool>& shared) const {
    choices.clear();
    for (const TransitionId transition : model_.table.transitions(a))
      choices.intern(model_, transition, blocks_);
    shared.assign(choices.size(), false);
    for (const TransitionId transition : model_.table.transitions(b)) {
      const ChoiceId choice = choices.intern(model_, transition, blocks_);
      if (choice >= shared.size()) return false;
      shared[choice] = true;
    }
    return std::find(shared.begin(), shared.end(), false) == shared.end();
  }

  Observed<Number>& model_;
  unsigned threads_;
  RoundRefinement blocks_;
  Signatures<Number> signatures_;
  Fingerprints fingerprints_;
};

}  // namespace cpa::detail
