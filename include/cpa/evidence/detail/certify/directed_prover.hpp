#pragma once

#include <algorithm>
#include <iterator>
#include <memory>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/preorder/directed.hpp>
#include <cpa/evidence/detail/certify/equivalence_prover.hpp>
#include <cpa/evidence/detail/certify/orders.hpp>

namespace cpa::detail {

/// Decides a directed relation within the classes of behaviour, and proves the verdict: a yes by
/// pairs with their answers, a no by those of the tests and of the game's removals that it rests
/// on.
template <Scalar Number>
class DirectedProver {
 public:
  /// `alike` is about the same step with costs ignored, and holds.
  DirectedProver(const Draft<Number>& source, Costs costs, std::optional<Index> structure,
                 EquivalenceProver<Number>& alike)
      : draft_(source, alike.draft.rules.step, costs, structure),
        alike_(alike),
        behaviour_(alike.classes_in(draft_.view)),
        border_(border_of(draft_, behaviour_)),
        orders_(draft_, behaviour_, border_.get()),
        contest_(draft_.system, {draft_.rules.step, costs, behaviour_, border_.get()},
                 draft_.initial, draft_.context),
        game_(contest_.game()) {
    draft_.context.monitor.begin("preorder");
    contest_.record(
        [this](const auto& test, const auto& outcomes) { orders_.record(test, outcomes); });
    holds_ = contest_.left_is_no_dearer();
  }

  [[nodiscard]] bool holds() const { return holds_; }

  [[nodiscard]] const checker::View& view() const { return draft_.view; }

  /// After a no: the proof so far, with its mismatch or its state without a partner.
  const proof::Proof& find_fault() {
    proof::Proof& proof = draft_.proof;
    const Matches possible = possible_after(no_index);
    proof.mismatch = mismatch_among(possible, draft_.initial);
    if (proof.mismatch) {
      for_excluded(*proof.mismatch, draft_.initial, possible,
                   [&](StateId u, StateId v) { need(u, v); });
      return proof;
    }
    StateId orphan = orders_.orphan();
    if (orphan == no_state && border_)
      orphan = without_partner(game_, draft_.system.table, draft_.initial);
    if (orphan == no_state) throw SolverError("the engines contradict each other");
    proof.orphan = orphan;
    const std::vector<bool> is_left = draft_.view.reached_from(draft_.initial.left);
    for (const StateId state : draft_.system.table.states()) {
      if (is_left[state]) need(orphan, state);
    }
    return proof;
  }

  /// The earlier a pair was lost, the lower; `no_index` if it was not.
  [[nodiscard]] Index rank(StateId u, StateId v) const {
    if (!behaviour_(u, v)) return 0;
    if (orders_.excludes(u, v)) return 1;
    const Index position = game_.position(u, v);
    return position == no_index ? no_index : position + 2;
  }
  [[nodiscard]] TestStage test_that_parts(StateId u, StateId v) const {
    return orders_.test_that_parts(u, v);
  }

  proof::Proof finish() && {
    if (holds_ || border_) alike_.write_bisimulation();
    if (border_) write_border();
    if (holds_) {
      write_pairs();
      write_answers();
    } else {
      write_removals();
    }
    return std::move(draft_.proof);
  }

 private:
  static std::unique_ptr<Border<Number>> border_of(const Draft<Number>& draft,
                                                   const Partition& behaviour) {
    if (draft.rules.step != Step::weak || draft.rules.costs != Costs::minor) return nullptr;
    return std::make_unique<Border<Number>>(draft.system, behaviour, draft.context.monitor);
  }

  /// The pairs that the tests and the first `count` removals leave.
  [[nodiscard]] Matches possible_after(Index count) const {
    return [this, count](StateId u, StateId v) {
      return behaviour_(u, v) && game_.position(u, v) >= count && !orders_.excludes(u, v);
    };
  }

  /// A border state with only internal steps must be told apart from one of their targets.
  void write_border() {
    const System<Number>& system = draft_.system;
    for (const StateId state : system.table.states()) {
      draft_.proof.to_border.push_back(border_->least_cost(state));
      bool evident = false;
      std::optional<StateId> outside;
      for (const TransitionId step : system.table.transitions(state)) {
        for (const StoredBranch branch : system.table.branches(step)) {
          evident = evident || system.table.action[step] != tau ||
                    system.labels[state] != system.labels[branch.target];
          if (!behaviour_(state, branch.target)) outside = branch.target;
        }
      }
      if (outside && !evident) alike_.need(draft_.view, state, *outside);
    }
  }

  [[nodiscard]] bool is_paired(StateId right, StateId left) const {
    return right == left || draft_.proof.cheaper(right, left);
  }

  void write_pairs() {
    for (const auto& [right, left] : game_.witness()) draft_.proof.cheaper.insert(right, left);
    const auto paired = [&](StateId u, StateId v) { return is_paired(u, v); };
    for (const auto& start : draft_.initial.right) {
      for (const Index i : ids_below(draft_.initial.left.size())) {
        if (const auto weights = weighting(start, draft_.initial.left[i], paired)) {
          draft_.proof.partners.push_back({i, coupling_of(*weights)});
          break;
        }
      }
    }
  }

  void write_answers() {
    const System<Number>& system = draft_.system;
    draft_.context.monitor.begin("answers");
    AnswerSearch<Number> search(system, draft_.rules.step, draft_.rules.costs, draft_.context);
    search.require_flows();
    for (const auto& [right, left] : draft_.proof.cheaper) {
      for (const TransitionId step : system.table.transitions(right)) {
        const auto extended = border_ ? border_->extend(step) : std::nullopt;
        const Answer<Number> answer = found(search.find(
            left, extended ? *extended : challenge_of(system, step, system.table.branches(step)),
            [&](StateId u, StateId v) {
              return (!extended || border_->contains(v)) && is_paired(u, v);
            }));
        draft_.proof.answers[{left, step}] = {fed_flow(answer, left, step, draft_.rules),
                                              table_of(answer.challenger_flow),
                                              coupling_of(answer.coupling)};
      }
    }
  }

  /// A proof needs only earlier removals, so the last is proven first.
  void write_removals() {
    proof::Proof& proof = draft_.proof;
    draft_.context.monitor.begin("removals");
    find_fault();
    std::optional<checker::CheckedBorder> map;
    if (border_) map.emplace(draft_.rules, block_numbers(behaviour_), proof.to_border);
    while (!needed_.empty()) {
      draft_.context.monitor.tick(proof.removals.size());
      const Index position = needed_.extract(std::prev(needed_.end())).value();
      const auto removed = game_.removals()[position];
      const Question question{draft_.rules, removed.challenge, map ? &*map : nullptr,
                              possible_after(position)};
      proof.removals.push_back(refutation(question, removed.defender, draft_.context.solver,
                                          [&](const auto& space, const auto& chain) {
                                            need_for(space, chain, question.possible);
                                          }));
    }
    std::reverse(proof.removals.begin(), proof.removals.end());
    if (orders_.write(proof.orders)) alike_.need_all();
  }

  /// The pair must be known not to be related.
  void need(StateId u, StateId v) {
    if (!behaviour_(u, v)) return alike_.need(draft_.view, u, v);
    if (orders_.excludes(u, v)) return orders_.need(u, v);
    if (game_.position(u, v) == no_index) throw SolverError("the engines contradict each other");
    needed_.insert(game_.position(u, v));
  }

  /// Of the pairs that are gone, a lone dual needs only those that it could not bear.
  void need_for(const checker::AnswerSpace& space, const std::vector<proof::Dual>& chain,
                const checker::Related& possible) {
    const bool strict = chain.size() == 1 && space.is_reached[0];
    space.for_ends([&](Index theirs, Index ours) {
      const checker::Node u = space.challenger.nodes[theirs];
      const checker::Node v = space.defender.nodes[ours];
      if (space.is_frontier(v) || possible(u.first, v.first)) return;
      const bool harmless =
          strict && space.is_reached[ours] &&
          checker::entry(chain[0].potentials, v) >= checker::entry(chain[0].weights, u);
      if (!harmless) need(u.first, v.first);
    });
  }

  Draft<Number> draft_;
  EquivalenceProver<Number>& alike_;
  Partition behaviour_;
  std::unique_ptr<Border<Number>> border_;  // for weak `minor`
  Orders<Number> orders_;
  Contest<Number> contest_;
  PairGame<Number>& game_;
  bool holds_ = false;
  std::set<Index> needed_;  // positions among the game's removals
};

}  // namespace cpa::detail
