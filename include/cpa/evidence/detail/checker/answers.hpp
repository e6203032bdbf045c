#pragma once

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <cpa/evidence/detail/checker/challenge.hpp>
#include <cpa/evidence/detail/checker/view.hpp>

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
void check_answer(const Rules& rules, const Answers& answers, StateId defender,
                  TransitionId challenge, const CheckedBorder* border, const Matches& matches) {
  const auto place = [&] {
    return "state " + std::to_string(defender) + " against transition " + std::to_string(challenge);
  };
  rules.monitor.tick();
  within(place, [&] {
    const auto found = answers.find({defender, challenge});
    require(found != answers.end(), "the answer is missing");
    const Table& flow = found->second.flow;
    require(rules.step != Step::strong || flow.size() == 1, "the answer is not one transition");
    const Challenge asked(rules, challenge, border);
    const Masses ends =
        outcome(rules.model, {{defender, 1}}, rules.source(defender, asked.action).second,
                asked.action, flow, [&](TransitionId transition, std::uint32_t phase) {
                  return rules.allows(asked.action, transition, phase);
                });
    for (const Index i : ids_below(rules.costs == Costs::amortised ? 0 : asked.cost.size())) {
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

inline void check_answer_by_blocks(const Rules& rules, const Answers& answers, StateId defender,
                                   TransitionId challenge, const std::vector<Index>& blocks) {
  check_answer(rules, answers, defender, challenge, nullptr,
               [&](const AnswerFlow&, const Challenge& asked, const Masses& ends) {
                 require(by_block(asked.target, blocks) == by_block(ends, blocks),
                         "the answer gives a block another probability");
               });
}

/// The challenges within the blocks of a partition whose answers do not go without saying.
class OpenChallenges {
 public:
  OpenChallenges(const Rules& rules, const std::vector<Index>& blocks)
      : rules_(rules),
        blocks_(blocks),
        inert_(inert_graph(rules, every_state(rules.model), [&](StateId s) { return blocks[s]; })),
        is_idle_(idle_steps(rules, inert_)) {}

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
      if (states.first.size() == 1) continue;
      Forms due = forms_of(states.first);
      for (const StateId anchor : states.second) {
        Forms own = forms_of(inert_.mark_reached(anchor, seen));
        for (const auto& [form, example] : due) {
          if (!own.contains(form)) open(anchor, example);
        }
        // Answers in one step compose, so the others need only answer the block's first state.
        if (!rules_.has_silent_steps() && anchor == states.second.front()) due = std::move(own);
      }
    }
  }

 private:
  using Forms = std::map<Form, TransitionId>;  // with the first transition of each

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
        if (is_idle_[transition]) continue;
        Form form = form_of(rules_, state, transition, [&](StateId s) { return blocks_[s]; }).first;
        // Staying put answers a costly step that stays, unless costs must be equal.
        const bool stays = form.action == tau && form.target.contains(blocks_[state]);
        if (rules_.step == Step::weak && stays && rules_.costs != Costs::preserve) continue;
        forms.try_emplace(std::move(form), transition);
      }
    }
    return forms;
  }

  const Rules& rules_;
  const std::vector<Index>& blocks_;
  PhaseGraph inert_;
  std::vector<bool> is_idle_;  // by transition
};

inline void check_bisimulation(const Rules& rules, const std::vector<Index>& blocks,
                               const Answers& answers) {
  require(blocks.size() == rules.model.state_count(), "the blocks do not cover the states");
  const std::vector<Index> labels = label_classes(rules.model);
  std::vector<StateId> first(blocks.size(), no_state);
  for (const StateId state : rules.model.states()) {
    require(blocks[state] < blocks.size(), "there are more blocks than states");
    if (first[blocks[state]] == no_state) first[blocks[state]] = state;
    require(labels[state] == labels[first[blocks[state]]],
            "two states of a block differ in their labels");
  }
  OpenChallenges(rules, blocks).for_each([&](StateId defender, TransitionId challenge) {
    if (rules.step == Step::branching) {
      throw Rejected("state " + std::to_string(defender) +
                     " does not reach the form of transition " + std::to_string(challenge));
    }
    check_answer_by_blocks(rules, answers, defender, challenge, blocks);
  });
}

/// The proof's blocks are a bisimulation, and it relates the initial sets.
inline void check_equivalent(const View& view, const Rules& rules, const Proof& proof) {
  check_bisimulation(rules, proof.blocks, proof.answers);
  const auto lifted = [&](const std::vector<Distribution<>>& starts) {
    std::set<Masses> all;
    for (const auto& start : starts) all.insert(by_block(start, proof.blocks));
    return all;
  };
  require(lifted(view.left_initial) == lifted(view.right_initial),
          "the blocks do not relate the initial states");
}

inline void check_coupling(const Table& coupling, const Masses& from, const Masses& to,
                           const Related& related) {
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
inline void check_cheaper(const View& view, const Rules& rules, const Proof& proof,
                          const std::vector<Index>& blocks, const CheckedBorder* border) {
  const Related paired = [&](StateId u, StateId v) { return u == v || proof.cheaper(u, v); };
  const auto couples = [&](const AnswerFlow& answer, const Challenge& asked, const Masses& ends) {
    Masses theirs =
        outcome(rules.model, asked.target, after, tau, answer.onward,
                [&](TransitionId transition, std::uint32_t) { return asked.may_take(transition); });
    if (asked.border != nullptr) theirs = by_block(theirs, asked.border->exit);
    check_coupling(answer.coupling, theirs, ends, paired);
    for (const auto& [pair, mass] : answer.coupling) {
      require(asked.may_end(pair.first) && asked.may_end(pair.second), "it ends off the border");
    }
  };
  const std::vector<bool> is_left = view.reached_from(view.left_initial);
  std::vector<bool> has_partner = is_left;
  for (const auto& [right, left] : proof.cheaper) {
    require(left < blocks.size() && right < blocks.size() && blocks[right] == blocks[left],
            "a pair is not two states of one block");
    if (is_left[left]) has_partner[right] = true;
    for (const TransitionId challenge : rules.model.transitions(right)) {
      check_answer(rules, proof.answers, left, challenge, border, couples);
    }
  }
  require(border == nullptr || std::count(has_partner.begin(), has_partner.end(), false) == 0,
          "a state of the right model has no partner");
  require(proof.partners.size() == view.right_initial.size(), "an initial state has no partner");
  for (const Index i : ids_below(proof.partners.size())) {
    const Partner& partner = proof.partners[i];
    require(partner.start < view.left_initial.size(), "there is no such initial state");
    check_coupling(partner.coupling, masses_of(view.right_initial[i]),
                   masses_of(view.left_initial[partner.start]), paired);
  }
}

}  // namespace cpa::detail::checker
