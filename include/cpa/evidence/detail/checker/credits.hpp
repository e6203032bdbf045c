#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <cpa/evidence/detail/checker/answers.hpp>
#include <cpa/evidence/detail/checker/ladders.hpp>

// The rules for `amortised`, in one cost structure.

namespace cpa::detail::checker {

/// What the credits are about. Two roots are added, the right one first, with a transition to each
/// distinct initial distribution. For the weak step, an internal transition that may stay is
/// repeated until it leaves, and one that never leaves is dropped.
inline Automaton<> rooted(const View& view, const Rules& rules) {
  const Automaton<>& model = view.model;
  Assembler<Rational> out = with_names_of(model);
  std::vector<Rational> cost(model.structures().size());
  for (const TransitionId step : model.transitions()) {
    const StateId source = model.source_of(step);
    Masses target = masses_of(model.branches_of(step));
    Rational leaves = 1;
    if (rules.step == Step::weak && model.action_of(step) == tau && target.contains(source)) {
      leaves -= target.extract(source).mapped();
    }
    if (leaves == 0) continue;
    for (const auto& [to, p] : target) out.add_branch(to, out.values().intern(p / leaves));
    for (const Index i : rules.structures) cost[i] = model.cost_of(step, i) / leaves;
    out.close_transition(source, model.action_of(step), out.cost(cost));
  }
  StateId root = size_of(model.states());
  const ActionId start = out.action(unused("start", model.actions()));
  for (const auto* starts : {&view.right_initial, &view.left_initial}) {
    std::set<Masses> distinct;
    for (const Distribution<>& one : *starts) {
      if (distinct.insert(masses_of(one)).second) out.add_transition(root, start, one);
    }
    out.add_initial(Distribution<>::dirac(root++));
  }
  return std::move(out).finish(root);
}

/// The roots get a class of their own.
inline std::vector<Index> with_roots(std::vector<Index> classes) {
  classes.insert(classes.end(), 2, no_index);
  return classes;
}

/// The factor R; R - ε; or with neither, 1/ε.
inline Rates rates_at(const Rational& factor) {
  return {{1}, {factor}};
}
inline Rates rates_below(const std::optional<Rational>& factor) {
  return factor ? Rates{{1, 0}, {*factor, -1}} : Rates{{0, 1}, {1, 0}};
}

inline GoalCosts check_goal(const Rules& rules, const Goal& goal,
                            const std::vector<Index>& classes) {
  require(goal.costs.size() == classes.size(), "not every state has a cost to a goal");
  require(goal.action != tau, "an internal step is no goal");
  std::set<Index> wanted;
  for (const StateId state : goal.states) {
    rules.require_state(state);
    wanted.insert(classes[state]);
  }
  const auto is_there = [&](Node at) {
    return at.second == after || wanted.contains(classes[at.first]);
  };
  std::vector<Node> starts;
  for (const StateId state : rules.model.states()) starts.emplace_back(state, before);
  PhaseGraph ways(rules.model, starts, goal.action.value_or(no_index),
                  [&](TransitionId, Node from) { return !is_there(from); });
  std::vector<bool> there;
  there.reserve(ways.nodes.size());
  for (const Node& node : ways.nodes) there.push_back(is_there(node));
  std::vector<Rational> costs = goal.costs;
  costs.resize(ways.nodes.size());
  const std::vector<bool> is_sure = check_least_costs(rules, ways, there, costs);
  GoalCosts sure(classes.size());
  for (const StateId state : rules.model.states()) {
    if (is_sure[state]) sure[state] = costs[state];
  }
  return sure;
}

class CreditCheck {
 public:
  /// `blocks` and `classes` are as for `Behaviour`.
  CreditCheck(const View& view, const Rules& rules, const Credits& credits,
              std::vector<Index> blocks, std::vector<Index> classes)
      : model_(rooted(view, rules)),
        rules_({model_, rules.step, rules.costs, rules.structures, rules.monitor}),
        credits_(credits),
        behaviour_(model_, with_roots(std::move(blocks)), with_roots(std::move(classes))) {
    require(credits.factor ? *credits.factor >= 0 : !credits.credit, "there is no such factor");
    for (const Goal& goal : credits.goals)
      goals_.push_back(check_goal(rules_.below, goal, behaviour_.classes));
  }
  CreditCheck(const CreditCheck&) = delete;
  CreditCheck& operator=(const CreditCheck&) = delete;
  ~CreditCheck() = default;

  /// The credit is enough.
  void check_enough(const Answers& answers) const {
    const std::vector<Index>& blocks = behaviour_.blocks;
    const Table& enough = credits_.enough;
    const auto roots = enough.find({rules_.right_root(), rules_.left_root()});
    require(roots != enough.end() && roots->second == credits_.credit,
            "the roots have another credit");
    for (const auto& [pair, credit] : enough) {
      const auto [right, left] = pair;
      require(right < blocks.size() && left < blocks.size() && blocks[right] == blocks[left],
              "a pair is not two states of one block");
      require(credit >= 0, "a credit is negative");
      for (const TransitionId challenge : model_.transitions(right)) {
        check_covered(answers, left, challenge, credit);
      }
    }
  }

  /// No less will do, and no smaller factor if the least is asked for. Says whether the claim
  /// holds.
  [[nodiscard]] bool check_needed(const Asked& asked) const {
    const std::optional<Rational>& factor = credits_.factor;
    const std::optional<Rational>& credit = credits_.credit;
    if (factor) {
      const auto needed =
          check_ladders(rules_, credits_.needed, {behaviour_, goals_, rates_at(*factor)});
      require(!needed || (credit && needed->front() >= *credit), "less credit might do");
    }
    require(asked.credit.value_or(0) >= 0, "the allowance is negative");
    const bool suffices = credit && *credit <= asked.credit.value_or(*credit);
    if (asked.factor) {
      require(factor == asked.factor, "the credit is for another factor");
      return suffices;
    }
    require(suffices || !factor, "the claim fails at the least factor");
    if (factor == Rational(0)) return true;
    const Rates rates = rates_below(factor);
    const auto needed = check_ladders(rules_, credits_.needed_below, {behaviour_, goals_, rates});
    require(!needed || (asked.credit && *needed > Terms{rates.left[0] * *asked.credit,
                                                        rates.left[1] * *asked.credit}),
            "a smaller factor might do");
    return suffices;
  }

 private:
  void check_covered(const Answers& answers, StateId defender, TransitionId challenge,
                     const Rational& credit) const {
    const Rules& rules = rules_(defender);
    const auto covered = [&](const AnswerFlow& answer, const Challenge& asked, const Masses& ends) {
      const Table& enough = credits_.enough;
      check_coupling(answer.coupling, asked.target, ends,
                     [&](StateId u, StateId v) { return enough.contains({u, v}); });
      Rational net = -given(credits_.factor, "there is no factor") * asked.cost[0];
      for (const auto& [taken, amount] : answer.flow) net += amount * rules.cost(taken.first)[0];
      for (const auto& [pair, mass] : answer.coupling) net += mass * enough.at(pair);
      require(net <= credit, "the answer needs more credit");
    };
    check_answer(rules, answers, defender, challenge, nullptr, covered);
  }

  Automaton<> model_;
  RootedRules rules_;
  const Credits& credits_;
  Behaviour behaviour_;
  std::vector<GoalCosts> goals_;
};

}  // namespace cpa::detail::checker
