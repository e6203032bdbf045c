#pragma once

#include <compare>
#include <utility>
#include <vector>

#include <cpa/evidence/detail/checker/phase_graph.hpp>

// What a transition amounts to under a partition. `block_of(state)` gives the partition.

namespace cpa::detail::checker {

struct Form {
  ActionId action;
  std::vector<Rational> cost;
  Masses target;  // by block
  friend auto operator<=>(const Form&, const Form&) = default;
};

/// The form, and what its numbers were divided by. Where internal steps can be repeated, one is
/// repeated until it leaves its block, or else until it has cost 1 in all. An inert one does
/// neither, and has the divisor 0.
template <class BlockOf>
std::pair<Form, Rational> form_of(const Rules& rules, StateId source, TransitionId transition,
                                  const BlockOf& block_of) {
  Form form{rules.model.action_of(transition), rules.cost(transition), {}};
  for (const auto& [state, mass] : rules.model.branches_of(transition)) {
    form.target[block_of(state)] += mass;
  }
  const auto stay = form.target.find(block_of(source));
  if (!rules.has_silent_steps() || form.action != tau || stay == form.target.end()) {
    return {std::move(form), 1};
  }
  Rational divisor = 1 - stay->second;
  if (divisor != 0) {
    form.target.erase(stay);
    for (auto& branch : form.target) branch.second /= divisor;
  } else {
    for (const Rational& part : form.cost) divisor += part;
  }
  if (divisor != 0) {
    for (Rational& part : form.cost) part /= divisor;
  }
  return {std::move(form), std::move(divisor)};
}

/// All that the `starts` reach by inert steps: internal, free, and wholly within their block.
template <class BlockOf>
PhaseGraph inert_graph(const Rules& rules, const std::vector<Node>& starts,
                       const BlockOf& block_of) {
  return {rules.model, starts, tau, [&](TransitionId step, Node from) {
            return rules.is_silent(
                step, [&](StateId to) { return block_of(to) == block_of(from.first); });
          }};
}

/// By transition: whether it is inert and asks nothing of other states. Under `branching`, one that
/// can be followed by inert steps for ever does ask for that: it has the form Δ.
inline std::vector<bool> idle_steps(const Rules& rules, PhaseGraph& inert) {
  if (rules.step == Step::branching) inert.keep_endless();
  std::vector<bool> is_idle(rules.model.transition_count());
  for (PhaseGraph::Arc& arc : inert.arcs) {
    const bool is_endless = std::exchange(arc.live, true) && rules.step == Step::branching;
    is_idle[arc.transition] = !is_endless;
  }
  return is_idle;
}

}  // namespace cpa::detail::checker
