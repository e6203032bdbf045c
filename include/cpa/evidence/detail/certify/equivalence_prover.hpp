#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include <cpa/evidence/detail/certify/flows.hpp>
#include <cpa/evidence/detail/certify/mismatch.hpp>
#include <cpa/evidence/detail/certify/recorder.hpp>
#include <cpa/evidence/detail/certify/refutation.hpp>

namespace cpa::detail {

/// What a weak refinement is run for.
enum class Purpose : std::uint8_t {
  verdict,  // it records its splits, and ends once it has parted the initial states
  yes,      // the same, but it records nothing
  trace,    // it records its splits, and goes on to the classes
  classes,  // the same, but it records nothing
};

/// Decides an equivalence once, and then proves as much of it as it is asked to: from below by a
/// bisimulation, from above by a trace of splits.
template <Scalar Number>
class EquivalenceProver {
 public:
  /// For the weak step, `source` should be merged strongly. A refinement that records nothing may
  /// start from the classes of a `coarser` relation.
  EquivalenceProver(const Draft<Number>& source, Step step, Costs costs,
                    std::optional<Index> structure = {}, Purpose purpose = Purpose::verdict,
                    const EquivalenceProver* coarser = nullptr)
      : draft(source, step, costs, structure) {
    if (step != Step::weak) {
      classes = bisimilarity(observe(draft.system), step, costs, draft.context).partition;
      return;
    }
    draft.merge_cycles();
    draft.context.monitor.begin("weak refinement");
    if (coarser != nullptr) draft.system.labels = block_numbers(coarser->classes_in(draft.view));
    if (purpose == Purpose::verdict || purpose == Purpose::trace)
      recorder.emplace(draft.system.table.state_count());
    const auto parts = [&](const Partition& blocks) { return !relates_initial(blocks); };
    classes =
        WeakRefinement<Number>(draft.system, costs, draft.context, recorder ? &*recorder : nullptr)
            .run(purpose == Purpose::verdict || purpose == Purpose::yes ? IsEnough(parts)
                                                                        : IsEnough());
  }

  [[nodiscard]] bool holds() const { return relates_initial(classes); }

  /// The classes of another view's states.
  [[nodiscard]] Partition classes_in(const checker::View& other) const {
    return Partition(other.taken_from(draft.view, block_numbers(classes)));
  }

  /// The earlier two states were parted, the lower; `no_index` if they were not.
  [[nodiscard]] Index rank(StateId u, StateId v) const {
    if (classes(u, v)) return no_index;
    if (draft.system.labels[u] != draft.system.labels[v]) return 0;
    return recorder ? recorder->parting(u, v) + 1 : 1;
  }
  [[nodiscard]] TestStage test_that_parts(StateId u, StateId v) const {
    const Index event = recorder ? recorder->parting(u, v) : no_index;
    return event == no_index ? TestStage() : recorder->test_of(event);
  }

  void write_bisimulation() {
    if (!draft.proof.blocks.empty()) return;
    draft.context.monitor.begin("answers");
    draft.proof.blocks = block_numbers(classes);
    BlockAnswers<Number> answers(draft, draft.proof.blocks);
    checker::OpenChallenges(draft.rules, draft.proof.blocks)
        .for_each([&](StateId defender, TransitionId challenge) {
          answers.write(defender, challenge, draft.proof.answers);
        });
  }

  /// Goes on in the quotient by the classes, which must be those of a weak equivalence.
  const Draft<Number>& quotient(bool with_proof = true) {
    if (with_proof) write_bisimulation();
    draft.proof.blocks.clear();
    draft.merge({Step::weak, block_numbers(classes), {}, std::exchange(draft.proof.answers, {})});
    return draft;
  }

  void write_mismatch() {
    const auto& mismatch = draft.proof.mismatch.emplace(found(mismatch_of(classes, draft.initial)));
    for_excluded(mismatch, draft.initial, std::cref(classes),
                 [&](StateId u, StateId v) { need(draft.view, u, v); });
  }

  /// The trace must part two states of a view, which are in different classes.
  void need(const checker::View& view, StateId u, StateId v) {
    u = draft.view.image[view.origin[u]];
    v = draft.view.image[view.origin[v]];
    if (draft.system.labels[u] != draft.system.labels[v]) return;
    has_needs_ = true;
    if (recorder) recorder->need(u, v);
  }
  void need_all() {
    has_needs_ = true;
    if (recorder) recorder->need_all();
  }

  proof::Proof finish() && {
    draft.context.monitor.begin("trace");
    if (has_needs_) {
      checker::Blocks blocks(draft.view.model, Partition(draft.system.labels));
      if (recorder) {
        replay(std::move(*recorder).trace(), blocks);
      } else {
        refine_strongly(blocks);
      }
    }
    return std::move(draft.proof);
  }

  Draft<Number> draft;
  Partition classes;
  std::optional<Recorder<Number>> recorder;  // for the weak step

 private:
  [[nodiscard]] bool relates_initial(const Partition& blocks) const {
    return sets_related(draft.initial.left, draft.initial.right, blocks);
  }

  /// Refusals are proved only now, for the few that are kept.
  void replay(std::vector<proof::Split> trace, checker::Blocks& blocks) {
    BlockAnswers<Number> answers(draft, blocks.by_state());
    for (proof::Split& split : trace) {
      draft.context.monitor.tick();
      if (split.refusal) complete(*split.refusal, answers, blocks);
      if (!split.test) continue;
      for (const proof::Stage& stage : split.test->stages) {
        for (const std::vector<StateId>& part : stage.parts) blocks.detach(part);
      }
    }
    draft.proof.trace = std::move(trace);
  }

  /// Adds the proofs for the states that answer and for the others, and splits their block.
  void complete(proof::Refusal& refusal, BlockAnswers<Number>& answers, checker::Blocks& blocks) {
    const checker::Rules& rules = draft.rules;
    const StateId challenger = rules.model.source_of(refusal.challenge);
    std::set<StateId> answering;
    for (const StateId state : refusal.answering) {
      if (state != challenger && !checker::defers_to(rules, state, answering)) {
        answers.write(state, refusal.challenge, refusal.answers);
      }
      answering.insert(state);
    }
    for (const StateId state : blocks.members(blocks.of(challenger))) {
      if (answering.contains(state)) continue;
      refusal.refusing.push_back(refutation({rules, refusal.challenge, nullptr, std::cref(blocks)},
                                            state, draft.context.solver));
    }
    blocks.detach(checker::smaller_side(refusal));
  }

  /// The checker's signatures leave something to do only where mixtures hide a difference.
  void refine_strongly(checker::Blocks& blocks) {
    draft.proof.by_signatures = true;
    if (draft.rules.step == Step::strong) return;
    checker::Signatures signatures(draft.rules, blocks);
    BlockAnswers<Number> answers(draft, blocks.by_state());
    signatures.refine();
    for (Index block = 0, idle = 0; blocks.count() < classes.block_count();) {
      if (auto refusal = find_refusal(blocks.members(block), answers)) {
        complete(*refusal, answers, blocks);
        draft.proof.trace.push_back({.refusal = std::move(refusal)});
        signatures.refine();
        idle = 0;
      } else {
        block = (block + 1) % blocks.count();
        if (++idle > blocks.count()) throw SolverError("the engines contradict each other");
      }
    }
  }

  std::optional<proof::Refusal> find_refusal(const std::vector<StateId>& block,
                                             BlockAnswers<Number>& answers) const {
    std::map<BlockId, StateId> first;  // by class
    for (const StateId state : block) first.try_emplace(classes.block_of(state), state);
    if (first.size() == 1) return std::nullopt;
    for (const auto& challenger : first) {
      for (const TransitionId challenge : draft.system.table.transitions(challenger.second)) {
        std::set<BlockId> refusing;
        for (const auto& [number, defender] : first) {
          if (!answers.find(defender, challenge)) refusing.insert(number);
        }
        if (refusing.empty()) continue;
        proof::Refusal refusal{challenge, block};
        std::erase_if(refusal.answering,
                      [&](StateId state) { return refusing.contains(classes.block_of(state)); });
        return refusal;
      }
    }
    return std::nullopt;
  }

  bool has_needs_ = false;
};

}  // namespace cpa::detail
