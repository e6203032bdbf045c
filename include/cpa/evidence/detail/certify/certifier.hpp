#pragma once

#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/fast_engine.hpp>
#include <cpa/evidence/check.hpp>
#include <cpa/evidence/detail/certify/removal_prover.hpp>

namespace cpa::detail {

/// Decides a relation on the unreduced union, and writes down why.
template <Scalar Number>
class Certifier {
 public:
  Certifier(const DisjointUnion<Number>& both, const Options& options,
            const Context<Number>& context)
      : both_(both),
        options_(options),
        context_(context),
        initial_{both.left_initial, both.right_initial},
        system_(system_of(both.automaton)),
        plain_(project(system_, {})),
        labels_(system_.labels) {}

  Certificate run() {
    result_ = {options_.step, options_.costs};
    const Index structures = system_.structure_count();
    // A yes for an equivalence needs nothing of the relation without costs.
    if (structures > 0 && is_equivalence(options_.costs)) {
      proof::Proof part{options_.costs};
      if (show_equivalent(system_, part)) return finish(true, {std::move(part)});
    }
    behaviour_ = classes(plain_, Costs::ignore);
    separator_.emplace(plain_,
                       GameRules{options_.step, Costs::ignore, labels_, nullptr, true, &behaviour_},
                       context_);
    separations_.emplace(*separator_, nullptr);
    if (!sets_related(initial_.left, initial_.right, behaviour_)) {
      context_.monitor.begin("removals");
      result_.without_costs.mismatch = find_mismatch(*separator_, initial_);
      separations_->need(result_.without_costs.mismatch.value(), initial_);
      return finish(false, {});
    }
    if (structures == 0 || is_weak_minor(options_)) {
      write_bisimulation(plain_, behaviour_, result_.without_costs);
      return structures == 0 ? finish(true, {}) : weak_minor();
    }
    proof::Proof part{options_.costs};
    const bool related = !is_equivalence(part.costs) && show_cheaper(system_, part, nullptr);
    if (related) {
      write_bisimulation(plain_, behaviour_, result_.without_costs);
    } else {
      show_unrelated(system_, part, nullptr);
    }
    return finish(related, {std::move(part)});
  }

 private:
  using GameRules = typename PairGame<Number>::Rules;

  [[nodiscard]] checker::Rules rules_of(const proof::Proof& part) const {
    return checker::rules_of(both_.automaton, options_.step, part, context_.monitor);
  }
  Partition classes(const System<Number>& system, Costs costs) {
    return bisimilarity(observe(system), options_.step, costs, context_).partition;
  }

  Certificate finish(bool related, std::vector<proof::Proof> parts) {
    proof::Proof& plain = result_.without_costs;
    if (separations_) plain.removals = separations_->prove(rules_of(plain), nullptr, context_);
    result_.related = related;
    result_.with_costs = std::move(parts);
    return std::move(result_);
  }

  Certificate weak_minor() {
    std::vector<proof::Proof> parts;
    for (const Index structure : ids_below(system_.structure_count())) {
      const System<Number> alone = project(system_, {structure});
      const Border<Number> border(alone, behaviour_, context_.monitor);
      proof::Proof minor{Costs::minor, structure};
      proof::Proof preserve{Costs::preserve, structure};
      for (const StateId state : alone.table.states()) {
        minor.to_border.push_back(border.least_cost(state));
      }
      if (show_cheaper(alone, minor, &border)) {
        need_border();
        parts.push_back(std::move(minor));
      } else if (show_equivalent(alone, preserve)) {
        parts.push_back(std::move(preserve));
      } else {
        need_border();
        show_unrelated(alone, minor, &border);
        show_unrelated(alone, preserve, nullptr);
        return finish(false, {std::move(minor), std::move(preserve)});
      }
    }
    return finish(true, std::move(parts));
  }

  /// A border state with only internal steps must be told apart from one of their targets.
  void need_border() {
    const TransitionTable& table = plain_.table;
    for (const StateId state : table.states()) {
      bool evident = false;
      std::optional<StateId> outside;
      for (const TransitionId step : table.transitions(state)) {
        for (const StoredBranch branch : table.branches(step)) {
          evident = evident || table.action[step] != tau ||
                    plain_.labels[state] != plain_.labels[branch.target];
          if (!behaviour_(state, branch.target)) outside = branch.target;
        }
      }
      if (outside && !evident) separations_->need(state, *outside);
    }
  }

  bool show_equivalent(const System<Number>& system, proof::Proof& part) {
    equivalence_ = classes(system, part.costs);
    if (!sets_related(initial_.left, initial_.right, equivalence_)) return false;
    write_bisimulation(system, equivalence_, part);
    return true;
  }

  void write_bisimulation(const System<Number>& system, const Partition& blocks,
                          proof::Proof& part) {
    context_.monitor.begin("answers");
    for (const StateId state : system.table.states()) part.blocks.push_back(blocks.block_of(state));
    AnswerSearch<Number> search(system, options_.step, part.costs, context_);
    search.require_flows();
    const Matches in_block = [&](Index block, StateId v) { return blocks.block_of(v) == block; };
    const checker::Rules rules = rules_of(part);
    checker::OpenChallenges(rules, part.blocks).for_each([&](StateId defender, TransitionId step) {
      Challenge<Number> challenge = challenge_of<Number>(system, step, {});
      for (auto& [block, mass] : checker::by_block(rules.model.branches_of(step), part.blocks)) {
        challenge.targets.push_back({{block, std::move(mass)}});
      }
      part.answers[{defender, step}].flow =
          fed_flow(found(search.find(defender, challenge, in_block)), defender, step, rules);
    });
  }

  bool show_cheaper(const System<Number>& system, proof::Proof& part,
                    const Border<Number>* border) {
    context_.monitor.begin("preorder");
    PairGame<Number> game(system, {options_.step, part.costs, behaviour_, border}, context_);
    if (!is_no_dearer(game, system.table, initial_)) return false;
    for (const auto& [right, left] : game.witness()) part.cheaper.insert(right, left);
    for (const auto& start : initial_.right) {
      for (const Index i : ids_below(initial_.left.size())) {
        if (const auto weights = weighting(start, initial_.left[i], part.cheaper)) {
          part.partners.push_back({i, coupling_of(*weights)});
          break;
        }
      }
    }

    context_.monitor.begin("answers");
    AnswerSearch<Number> search(system, options_.step, part.costs, context_);
    search.require_flows();
    const checker::Rules rules = rules_of(part);
    for (const auto& [right, left] : part.cheaper) {
      for (const TransitionId step : system.table.transitions(right)) {
        const auto extended = border ? border->extend(step, false) : std::nullopt;
        const Answer<Number> answer = found(search.find(
            left, extended ? *extended : challenge_of(system, step, system.table.branches(step)),
            [&](StateId u, StateId v) {
              return (!extended || border->contains(v)) && part.cheaper(u, v);
            }));
        part.answers[{left, step}] = {fed_flow(answer, left, step, rules),
                                      table_of(answer.challenger_flow),
                                      coupling_of(answer.coupling)};
      }
    }
    return true;
  }

  /// For an equivalence, `show_equivalent` must have been the last to fail.
  void show_unrelated(const System<Number>& system, proof::Proof& part,
                      const Border<Number>* border) {
    context_.monitor.begin("removals");
    const Partition* known = is_equivalence(part.costs) ? &equivalence_ : nullptr;
    PairGame<Number> game(system, {options_.step, part.costs, behaviour_, border, true, known},
                          context_);
    RemovalProver<Number> prover(game, &*separations_);
    part.mismatch = find_mismatch(game, initial_);
    if (part.mismatch) {
      prover.need(*part.mismatch, initial_);
    } else {
      part.orphan = without_partner(game, system.table, initial_);
      if (part.orphan == no_state) throw SolverError("the engines contradict each other");
      for (const StateId left : ids_below(both_.first_right)) prover.need(*part.orphan, left);
    }
    const checker::Rules rules = rules_of(part);
    std::optional<checker::CheckedBorder> map;
    if (border != nullptr) map.emplace(rules, result_.without_costs.blocks, part.to_border);
    part.removals = prover.prove(rules, map ? &*map : nullptr, context_);
  }

  template <class Value>
  static Value found(std::optional<Value> value) {
    if (!value) throw SolverError("the engines contradict each other");
    return std::move(*value);
  }

  static proof::Table table_of(const std::vector<typename Answer<Number>::Flow>& flow,
                               bool starts_after = true) {
    proof::Table table;
    for (const auto& arc : flow) {
      table[{arc.transition, arc.acted || starts_after ? proof::after : proof::before}] =
          arc.amount;
    }
    return table;
  }

  static proof::Table coupling_of(const std::vector<Weight<Number>>& weights) {
    proof::Table table;
    for (const auto& weight : weights) table[{weight.from, weight.to}] += weight.mass;
    return table;
  }

  /// Where costs need only be bounded, an LP's solution may hold idle circulations.
  static proof::Table fed_flow(const Answer<Number>& answer, StateId defender,
                               TransitionId challenge, const checker::Rules& rules) {
    const ActionId action = rules.model.action_of(challenge);
    const proof::Table flow =
        table_of(answer.flow, rules.source(defender, action).second == proof::after);
    const checker::PhaseGraph fed(
        rules.model, {rules.source(defender, action)}, action,
        [&](TransitionId step, checker::Node from) { return flow.contains({step, from.second}); });
    proof::Table kept;
    for (const auto& arc : fed.arcs) {
      kept.insert(*flow.find({arc.transition, fed.nodes[arc.tail].second}));
    }
    return kept;
  }

  const DisjointUnion<Number>& both_;
  const Options& options_;
  Context<Number> context_;
  InitialSets<Number> initial_;
  System<Number> system_;
  System<Number> plain_;  // without costs
  Partition labels_;
  Partition behaviour_;  // its bisimilarity
  Partition equivalence_;
  std::optional<PairGame<Number>> separator_;
  std::optional<RemovalProver<Number>> separations_;
  Certificate result_;
};

}  // namespace cpa::detail
