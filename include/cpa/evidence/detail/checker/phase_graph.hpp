#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

#include <cpa/evidence/certificate.hpp>
#include <cpa/model/automaton.hpp>
#include <cpa/support/monitor.hpp>

// The checker's vocabulary. Nothing in this folder may use the engines or an LP solver.

namespace cpa::detail::checker {

using namespace proof;

using Node = std::pair<StateId, std::uint32_t>;  // a state, before or after the action
using Masses = std::map<StateId, Rational>;
using Related = std::function<bool(StateId, StateId)>;

class Rejected : public Error {
 public:
  using Error::Error;
};

inline void require(bool holds, const char* otherwise) {
  if (!holds) throw Rejected(otherwise);
}

template <class Value>
const Value& given(const std::optional<Value>& value, const char* otherwise) {
  if (!value) throw Rejected(otherwise);
  return *value;
}

/// Runs `check`, and puts `place()` before the reason for a rejection.
template <class Place, class Check>
void within(const Place& place, const Check& check) {
  try {
    check();
  } catch (const Rejected& rejection) {
    throw Rejected(place() + ": " + rejection.what());
  }
}

inline Rational entry(const Table& table, Table::key_type key) {
  const auto found = table.find(key);
  return found == table.end() ? Rational() : found->second;
}

template <class Branches>
Masses masses_of(const Branches& branches) {
  Masses masses;
  for (const auto& [state, mass] : branches) masses[state] += mass;
  return masses;
}

template <class Branches>
Masses by_block(const Branches& branches, const std::vector<Index>& blocks) {
  Masses masses;
  for (const auto& [state, mass] : branches) masses[blocks[state]] += mass;
  return masses;
}

/// One step condition, on one view of the two models.
struct Rules {
  const Automaton<>& model;
  Step step;
  Costs costs;
  std::vector<Index> structures;  // those that count
  Monitor& monitor;

  [[nodiscard]] Node source(StateId defender, ActionId challenge) const {
    return {defender, step == Step::weak && challenge == tau ? after : before};
  }
  /// Whether a transition may be taken, in this phase of an answer.
  [[nodiscard]] bool allows(ActionId challenge, TransitionId transition,
                            std::uint32_t phase) const {
    const ActionId taken = model.action_of(transition);
    return (step == Step::weak && taken == tau) || (phase == before && taken == challenge);
  }
  [[nodiscard]] std::vector<Rational> cost(TransitionId transition) const {
    std::vector<Rational> all;
    all.reserve(structures.size());
    for (const Index structure : structures) all.push_back(model.cost_of(transition, structure));
    return all;
  }
  [[nodiscard]] Rational price(const std::vector<Rational>& prices, TransitionId transition) const {
    Rational total;
    for (const Index i : ids_below(prices.size())) {
      total += prices[i] * model.cost_of(transition, structures[i]);
    }
    return total;
  }
  [[nodiscard]] bool has_silent_steps() const {
    return step == Step::weak || step == Step::branching;
  }
  /// Whether the defender may take a transition at will: it is internal, free and ends `inside`.
  template <class Inside>
  [[nodiscard]] bool is_silent(TransitionId transition, const Inside& inside) const {
    const auto branches = model.branches_of(transition);
    return has_silent_steps() && model.action_of(transition) == tau &&
           std::all_of(structures.begin(), structures.end(),
                       [&](Index i) { return model.cost_of(transition, i) == 0; }) &&
           std::all_of(branches.begin(), branches.end(),
                       [&](const auto& branch) { return inside(branch.target); });
  }
  void require_state(StateId state) const {
    require(state < model.state_count(), "there is no such state");
  }
};

/// The graph of all that some nodes reach, over the transitions that `follow` accepts. Taking
/// `action` leads to nodes after it. The given nodes come first, in their order.
class PhaseGraph {
 public:
  struct Arc {
    Index tail;
    TransitionId transition;
    std::vector<std::pair<Index, Rational>> heads{};
    bool live = true;
  };

  template <class Follow>
  PhaseGraph(const Automaton<>& model, const std::vector<Node>& starts, ActionId action,
             const Follow& follow) {
    std::unordered_map<std::uint64_t, Index> position;
    const auto add = [&](Node node) {
      const auto [at, added] =
          position.try_emplace(2 * std::uint64_t{node.first} + node.second, size_of(nodes));
      if (added) nodes.push_back(node);
      return at->second;
    };
    for (const Node& start : starts) add(start);
    for (Index tail = 0; tail < nodes.size(); ++tail) {
      const Node from = nodes[tail];
      first_arc_.push_back(size_of(arcs));
      for (const TransitionId transition : model.transitions(from.first)) {
        if (!follow(transition, from)) continue;
        const std::uint32_t phase = model.action_of(transition) == action ? after : from.second;
        Arc& arc = arcs.emplace_back(Arc{tail, transition});
        for (const auto& [state, p] : model.branches_of(transition)) {
          arc.heads.emplace_back(add({state, phase}), p);
        }
      }
    }
    first_arc_.push_back(size_of(arcs));
    incoming_.resize(nodes.size());
    for (const Index arc : ids_below(arcs.size())) {
      for (const auto& head : arcs[arc].heads) incoming_[head.first].push_back(arc);
    }
  }

  /// Marks and lists the unmarked nodes that `start` reaches over live arcs, itself included.
  std::vector<Index> mark_reached(Index start, std::vector<bool>& marked) const {
    return search(start, marked, [&](Index node, const auto& visit) {
      for (const Index arc : IdRange<>(first_arc_[node], first_arc_[node + 1])) {
        if (!arcs[arc].live) continue;
        for (const auto& head : arcs[arc].heads) visit(head.first);
      }
    });
  }
  /// The same for the nodes that reach `end`.
  std::vector<Index> mark_reaching(Index end, std::vector<bool>& marked) const {
    return search(end, marked, [&](Index node, const auto& visit) {
      for (const Index arc : incoming_[node]) {
        if (arcs[arc].live) visit(arcs[arc].tail);
      }
    });
  }

  /// The nodes that can reach a goal with probability 1. Only the arcs among them stay live.
  std::vector<bool> keep_almost_sure(const std::vector<bool>& goal) {
    while (true) {
      std::vector<bool> has_path(nodes.size());
      for (const Index node : ids_below(nodes.size())) {
        if (goal[node]) mark_reaching(node, has_path);
      }
      bool changed = false;
      for (Arc& arc : arcs) {
        for (const auto& head : arc.heads) {
          if (!arc.live || has_path[head.first]) continue;
          arc.live = false;
          changed = true;
        }
      }
      if (!changed) return has_path;
    }
  }

  /// The nodes that can go on for ever. Only the arcs among them stay live.
  std::vector<bool> keep_endless() {
    std::vector<Index> choices(nodes.size());
    for (const Arc& arc : arcs) choices[arc.tail] += arc.live ? 1 : 0;
    std::vector<bool> is_stuck(nodes.size());
    const auto drop_arcs_into = [&](Index node, const auto& visit) {
      for (const Index id : incoming_[node]) {
        Arc& arc = arcs[id];
        if (std::exchange(arc.live, false) && --choices[arc.tail] == 0) visit(arc.tail);
      }
    };
    for (const Index node : ids_below(nodes.size())) {
      if (choices[node] == 0) search(node, is_stuck, drop_arcs_into);
    }
    is_stuck.flip();
    return is_stuck;
  }

  /// The arcs that may lead to a node.
  [[nodiscard]] const std::vector<Index>& incoming(Index node) const { return incoming_[node]; }

  /// The expectation of `value(node)` after an arc.
  template <class Value>
  static Rational mean(const Arc& arc, const Value& value) {
    Rational total;
    for (const auto& [head, p] : arc.heads) total += p * value(head);
    return total;
  }

  std::vector<Node> nodes;
  std::vector<Arc> arcs;

 private:
  template <class Neighbours>
  static std::vector<Index> search(Index start, std::vector<bool>& marked,
                                   const Neighbours& neighbours) {
    std::vector<Index> found;
    const auto visit = [&](Index node) {
      if (!marked[node]) found.push_back(node);
      marked[node] = true;
    };
    visit(start);
    std::size_t next = 0;
    while (next < found.size()) neighbours(found[next++], visit);
    return found;
  }

  std::vector<Index> first_arc_;
  std::vector<std::vector<Index>> incoming_;
};

/// As the start of a phase graph, this makes nodes and states share their numbers.
inline std::vector<Node> every_state(const Automaton<>& model) {
  std::vector<Node> nodes;
  for (const StateId state : model.states()) nodes.emplace_back(state, after);
  return nodes;
}

}  // namespace cpa::detail::checker
