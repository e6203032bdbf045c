#pragma once

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include <cpa/evidence/detail/checker/challenge.hpp>
#include <cpa/model/disjoint_union.hpp>

// The rules for a yes.

namespace cpa::detail::checker {

/// Where a flow leaves the mass `start`. All of it must be fed from there, or it is no scheduler's.
template <class Allows>
Masses outcome(const Automaton<>& model, const Masses& start, std::uint32_t phase, ActionId action,
               const Table& flow, const Allows& allows) {
  std::vector<Node> starts;
  std::vector<Rational> left;
  for (const auto& [state, mass] : start) {
    starts.emplace_back(state, phase);
    left.push_back(mass);
  }
  const PhaseGraph fed(model, starts, action, [&](TransitionId transition, Node from) {
    return entry(flow, {transition, from.second}) > 0 && allows(transition, from.second);
  });
  require(fed.arcs.size() == flow.size(), "some flow is not allowed, or not fed by the source");
  left.resize(fed.nodes.size());
  for (const PhaseGraph::Arc& arc : fed.arcs) {
    const Rational& amount = flow.at({arc.transition, fed.nodes[arc.tail].second});
    left[arc.tail] -= amount;
    for (const auto& [head, p] : arc.heads) left[head] += amount * p;
  }
  Masses ends;
  for (const Index node : ids_below(left.size())) {
    if (left[node] == 0) continue;
    require(left[node] > 0, "more flow leaves a state than enters it");
    require(fed.nodes[node].second == after, "some flow stops before the action");
    ends[fed.nodes[node].first] = left[node];
  }
  return ends;
}

/// Verifies that the defender has a step of the right kind and cost, and calls `matches(answer,
/// challenge, where the step ends)` for the rest.
template <class Matches>
void check_answer(const Rules& rules, const Proof& proof, StateId defender, TransitionId challenge,
                  const CheckedBorder* border, const Matches& matches) {
  const auto place = [&] {
    return "state " + std::to_string(defender) + " against transition " + std::to_string(challenge);
  };
  rules.monitor.tick();
  within(place, [&] {
    const auto found = proof.answers.find({defender, challenge});
    require(found != proof.answers.end(), "the answer is missing");
    const Table& flow = found->second.flow;
    require(rules.step != Step::strong || flow.size() == 1, "the answer is not one transition");
    const Challenge asked(rules, challenge, border);
    const Masses ends =
        outcome(rules.model, {{defender, 1}}, rules.source(defender, asked.action).second,
                asked.action, flow, [&](TransitionId transition, std::uint32_t phase) {
                  return rules.allows(asked.action, transition, phase);
                });
    for (const Index i : ids_below(asked.cost.size())) {
      Rational paid;
      for (const auto& [taken, amount] : flow) {
        paid += amount * rules.model.cost_of(taken.first, rules.structures[i]);
      }
      require(paid <= asked.cost[i], "the answer costs too much");
      require(paid == asked.cost[i] || rules.costs != Costs::preserve,
              "the answer costs too little");
    }
    matches(found->second, asked, ends);
  });
}

template <class Branches>
Masses by_block(const Branches& branches, const std::vector<Index>& blocks) {
  Masses masses;
  for (const auto& [state, mass] : branches) masses[blocks[state]] += mass;
  return masses;
}

/// The challenges within the blocks of a partition whose answers do not go without saying.
class OpenChallenges {
 public:
  OpenChallenges(const Rules& rules, const std::vector<Index>& blocks)
      : rules_(rules),
        blocks_(blocks),
        inert_(rules.model, every_state(rules.model), tau,
               [&](TransitionId step, Node from) { return is_inert(step, blocks[from.first]); }) {}

  /// Calls `open(defender, challenge)` for each.
  template <class Open>
  void for_each(const Open& open) const {
    const std::vector<Index> anchors = bottom_states();
    std::map<Index, std::pair<std::vector<StateId>, std::vector<StateId>>> by_block;
    for (const StateId state : rules_.model.states()) {
      by_block[blocks_[state]].first.push_back(state);
    }
    for (const StateId anchor : anchors) by_block[blocks_[anchor]].second.push_back(anchor);
    std::vector<bool> seen(blocks_.size());
    for (const auto& [block, states] : by_block) {
      Forms due = forms_of(states.first);
      for (const StateId anchor : states.second) {
        Forms own = forms_of(inert_.mark_reached(anchor, seen));
        for (const auto& [form, example] : due) {
          if (!own.contains(form)) open(anchor, example);
        }
        // Answers in one step compose, so the others need only answer the block's first state.
        if (rules_.step != Step::weak && anchor == states.second.front()) due = std::move(own);
      }
    }
  }

 private:
  /// The first transition of each form: action, cost and the mass of each block.
  using Forms = std::map<std::tuple<ActionId, std::vector<Rational>, Masses>, TransitionId>;

  [[nodiscard]] bool is_inert(TransitionId transition, Index block) const {
    if (rules_.step != Step::weak || rules_.model.action_of(transition) != tau) return false;
    for (const Index structure : rules_.structures) {
      if (rules_.model.cost_of(transition, structure) != 0) return false;
    }
    const auto branches = rules_.model.branches_of(transition);
    return std::all_of(branches.begin(), branches.end(),
                       [&](const auto& branch) { return blocks_[branch.target] == block; });
  }

  /// One state of each bottom component of the inert steps. A sweep leaves states of which none
  /// reaches an earlier one, and a second sweep backwards drops those that reach a later one.
  [[nodiscard]] std::vector<Index> bottom_states() const {
    const auto all = rules_.model.states();
    std::vector<Index> states(all.begin(), all.end());
    for (int sweep = 0; sweep < 2; ++sweep) {
      std::vector<bool> marked(blocks_.size());
      std::vector<Index> kept;
      for (const Index state : states) {
        if (!inert_.mark_reaching(state, marked).empty()) kept.push_back(state);
      }
      states.assign(kept.rbegin(), kept.rend());
    }
    return states;
  }

  [[nodiscard]] Forms forms_of(const std::vector<StateId>& states) const {
    Forms forms;
    for (const StateId state : states) {
      rules_.monitor.tick();
      for (const TransitionId transition : rules_.model.transitions(state)) {
        const ActionId action = rules_.model.action_of(transition);
        std::vector<Rational> cost = rules_.cost(transition);
        Masses target = by_block(rules_.model.branches_of(transition), blocks_);
        const auto stay = target.find(blocks_[state]);
        if (rules_.step == Step::weak && action == tau && stay != target.end()) {
          // It can be repeated: until it leaves the block, or until it has cost enough.
          Rational scale = 1 - stay->second;
          if (scale != 0) {
            target.erase(stay);
            for (auto& branch : target) branch.second /= scale;
          } else {
            for (const Rational& part : cost) scale += part;
            if (scale == 0 || rules_.costs != Costs::preserve) continue;
          }
          for (Rational& part : cost) part /= scale;
        }
        forms.try_emplace({action, std::move(cost), std::move(target)}, transition);
      }
    }
    return forms;
  }

  const Rules& rules_;
  const std::vector<Index>& blocks_;
  PhaseGraph inert_;
};

/// The blocks are a bisimulation, and it relates the initial sets.
inline void check_bisimulation(const DisjointUnion<>& both, const Rules& rules,
                               const Proof& proof) {
  const std::vector<Index>& blocks = proof.blocks;
  require(blocks.size() == rules.model.state_count(), "the blocks do not cover the states");
  const Related alike = same_labels(rules.model);
  std::vector<StateId> first(blocks.size(), no_state);
  for (const StateId state : rules.model.states()) {
    require(blocks[state] < blocks.size(), "there are more blocks than states");
    if (first[blocks[state]] == no_state) first[blocks[state]] = state;
    require(alike(state, first[blocks[state]]), "two states of a block differ in their labels");
  }
  const auto lifted = [&](const std::vector<Distribution<>>& starts) {
    std::set<Masses> all;
    for (const auto& start : starts) all.insert(by_block(start, blocks));
    return all;
  };
  require(lifted(both.left_initial) == lifted(both.right_initial),
          "the blocks do not relate the initial states");
  OpenChallenges(rules, blocks).for_each([&](StateId defender, TransitionId challenge) {
    check_answer(rules, proof, defender, challenge, nullptr,
                 [&](const AnswerFlow&, const Challenge& asked, const Masses& ends) {
                   require(by_block(asked.target, blocks) == by_block(ends, blocks),
                           "the answer gives a block another probability");
                 });
  });
}

inline void check_coupling(const Table& coupling, const Masses& from, const Masses& to,
                           const Relation& related) {
  Masses sent;
  Masses received;
  for (const auto& [pair, mass] : coupling) {
    require(mass > 0 && related(pair.first, pair.second), "a coupling leaves the relation");
    sent[pair.first] += mass;
    received[pair.second] += mass;
  }
  require(sent == from && received == to, "a coupling does not join the two distributions");
}

/// The pairs lie within `blocks`, answer each other, and relate the initial sets.
inline void check_cheaper(const DisjointUnion<>& both, const Rules& rules, const Proof& proof,
                          const std::vector<Index>& blocks, const CheckedBorder* border) {
  const auto couples = [&](const AnswerFlow& answer, const Challenge& asked, const Masses& ends) {
    const Masses theirs =
        outcome(rules.model, asked.target, after, tau, answer.onward,
                [&](TransitionId transition, std::uint32_t) { return asked.may_take(transition); });
    check_coupling(answer.coupling, theirs, ends, proof.cheaper);
    for (const auto& [pair, mass] : answer.coupling) {
      require(asked.may_end(pair.first) && asked.may_end(pair.second), "it ends off the border");
    }
  };
  std::set<StateId> partnered;
  for (const auto& [right, left] : proof.cheaper) {
    require(left < both.first_right && both.first_right <= right && right < blocks.size() &&
                blocks[right] == blocks[left],
            "a pair is not a right and a left state of one block");
    partnered.insert(right);
    for (const TransitionId challenge : rules.model.transitions(right)) {
      check_answer(rules, proof, left, challenge, border, couples);
    }
  }
  require(border == nullptr || partnered.size() == blocks.size() - both.first_right,
          "a state of the right model has no partner");
  require(proof.partners.size() == both.right_initial.size(), "an initial state has no partner");
  for (const Index i : ids_below(proof.partners.size())) {
    const Partner& partner = proof.partners[i];
    require(partner.start < both.left_initial.size(), "there is no such initial state");
    check_coupling(partner.coupling, masses_of(both.right_initial[i]),
                   masses_of(both.left_initial[partner.start]), proof.cheaper);
  }
}

}  // namespace cpa::detail::checker
