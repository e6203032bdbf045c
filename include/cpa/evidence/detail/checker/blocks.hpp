#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <set>
#include <tuple>
#include <utility>
#include <vector>

#include <cpa/evidence/detail/checker/phase_graph.hpp>
#include <cpa/model/partition.hpp>

namespace cpa::detail::checker {

/// A partition that is only ever split. Invariant: related states share a block.
class Blocks {
 public:
  Blocks(const Automaton<>& model, const Partition& start)
      : members_(start.blocks()), position_(start.state_count()), incoming_(start.state_count()) {
    for (const StateId state : model.states()) of_.push_back(start.block_of(state));
    for (const std::vector<StateId>& block : members_) {
      for (const Index i : ids_below(block.size())) position_[block[i]] = i;
    }
    for (const TransitionId step : model.transitions()) {
      for (const auto& branch : model.branches_of(step)) incoming_[branch.target].push_back(step);
    }
  }

  [[nodiscard]] const std::vector<Index>& by_state() const { return of_; }
  [[nodiscard]] Index of(StateId state) const { return of_[state]; }
  [[nodiscard]] bool operator()(StateId u, StateId v) const { return of_[u] == of_[v]; }
  [[nodiscard]] Index count() const { return size_of(members_); }
  [[nodiscard]] const std::vector<StateId>& members(Index block) const { return members_[block]; }
  [[nodiscard]] const std::vector<TransitionId>& incoming(StateId to) const {
    return incoming_[to];
  }

  /// Makes distinct states of one block a new block.
  void detach(std::vector<StateId> part) {
    for (const Index i : ids_below(part.size())) {
      std::vector<StateId>& old = members_[of_[part[i]]];
      position_[old.back()] = position_[part[i]];
      old[position_[part[i]]] = old.back();
      old.pop_back();
      of_[part[i]] = count();
      position_[part[i]] = i;
    }
    members_.push_back(std::move(part));
  }

 private:
  std::vector<std::vector<StateId>> members_;
  std::vector<Index> of_;
  std::vector<Index> position_;  // among the members
  std::vector<std::vector<TransitionId>> incoming_;
};

/// The rule for the strong steps: states with different signatures part.
class Signatures {
 public:
  Signatures(const Rules& rules, Blocks& blocks) : rules_(rules), blocks_(blocks) {}

  /// Goes on until nothing splits. A round looks only at the states with a transition into a new
  /// block, which differ from all others by that alone.
  void refine() {
    do {
      std::map<Index, std::map<Signature, std::vector<StateId>>> groups;
      for (const StateId state : next_round()) {
        rules_.monitor.tick();
        if (blocks_.members(blocks_.of(state)).size() == 1) continue;
        groups[blocks_.of(state)][signature_of(state)].push_back(state);
      }
      for (auto& [block, by_signature] : groups) split(block, by_signature);
    } while (known_ < blocks_.count());
  }

 private:
  /// Masses are negated, so that forms compare as vectors over the blocks do.
  using Form = std::tuple<ActionId, Masses, std::vector<Rational>>;
  using Signature = std::set<Form>;

  std::set<StateId> next_round() {
    std::set<StateId> states;
    for (; known_ < blocks_.count(); ++known_) {
      for (const StateId state : blocks_.members(known_)) {
        for (const TransitionId step : blocks_.incoming(state)) {
          states.insert(rules_.model.source_of(step));
        }
      }
    }
    return states;
  }

  /// The largest piece stays, so that a state moves at most log n times.
  void split(Index block, std::map<Signature, std::vector<StateId>>& groups) {
    const auto largest = std::max_element(groups.begin(), groups.end(), [](auto& a, auto& b) {
      return a.second.size() < b.second.size();
    });
    std::vector<StateId> last = std::move(groups.extract(largest).mapped());  // ascending
    for (auto& group : groups) blocks_.detach(std::move(group.second));
    if (2 * last.size() > blocks_.members(block).size()) {
      std::vector<StateId> others = blocks_.members(block);
      std::erase_if(others,
                    [&](StateId s) { return std::binary_search(last.begin(), last.end(), s); });
      last = std::move(others);
    }
    if (!last.empty()) blocks_.detach(std::move(last));
  }

  [[nodiscard]] Signature signature_of(StateId state) const {
    Signature forms;
    for (const TransitionId step : rules_.model.transitions(state)) {
      Masses masses = by_block(rules_.model.branches_of(step), blocks_.by_state());
      for (auto& entry : masses) entry.second = -entry.second;
      forms.emplace(rules_.model.action_of(step), std::move(masses), rules_.cost(step));
    }
    if (forms.size() == 1) return forms;
    if (rules_.step == Step::strong_prob) return some_vertices(forms);
    return rules_.costs == Costs::cheapest ? without_dearer(forms) : forms;
  }

  static Signature without_dearer(const Signature& forms) {
    Signature kept;
    for (const auto& [action, masses, cost] : forms) {
      bool dearer = false;
      for (auto at = kept.lower_bound({action, masses, {}}); at != kept.end(); ++at) {
        dearer |=
            std::equal(cost.begin(), cost.end(), std::get<2>(*at).begin(), std::greater_equal());
      }
      if (!dearer) kept.emplace(action, masses, cost);
    }
    return kept;
  }

  /// For each action the cheapest form, and the one that gives each block most; under `preserve`
  /// also the dearest. Ties go by cost and then by the masses, so no mixture changes the result.
  [[nodiscard]] Signature some_vertices(const Signature& forms) const {
    using Rank = std::tuple<Rational, const std::vector<Rational>&, const Masses&>;
    std::map<std::pair<ActionId, Index>, std::pair<Rational, const Form*>> best;
    for (const Form& form : forms) {
      const auto rank = [](const Rational& first, const Form& of) {
        return Rank(first, std::get<2>(of), std::get<1>(of));
      };
      const auto offer = [&](Index aim, const Rational& first) {
        auto& known = best.try_emplace({std::get<0>(form), aim}, first, &form).first->second;
        if (rank(first, form) < rank(known.first, *known.second)) known = {first, &form};
      };
      for (const auto& [block, mass] : std::get<1>(form)) offer(block, mass);
      offer(no_index, 0);
      const std::vector<Rational>& cost = std::get<2>(form);
      if (rules_.costs == Costs::preserve && !cost.empty()) offer(no_index - 1, -cost[0]);
    }
    Signature vertices;
    for (const auto& entry : best) vertices.insert(*entry.second.second);
    return vertices;
  }

  const Rules& rules_;
  Blocks& blocks_;
  Index known_ = 0;  // the blocks from here on are new
};

}  // namespace cpa::detail::checker
