#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include <cpa/model/automaton.hpp>
#include <cpa/model/detail/assembler.hpp>

namespace cpa::detail {

/// Declares the actions of `source` in `out`, and returns the image of each.
template <Scalar To, Scalar From>
std::vector<ActionId> copy_alphabet(const Automaton<From>& source, Assembler<To>& out) {
  std::vector<ActionId> image;
  for (const ActionId action : ids_below(source.actions().size())) {
    image.push_back(out.action(source.actions()[action]));
    out.declare(image.back(), source.is_internal(action));
  }
  return image;
}

/// Copies parts of an automaton into an assembler, translating the ids of values, costs and
/// actions.
template <Scalar To, Scalar From = To>
class Copier {
 public:
  /// `columns` gives, for each structure of the result, its position in `source`, or `no_index`
  /// for one that costs 0. `actions` gives the image of each action.
  Copier(const Automaton<From>& source, Assembler<To>& out, const std::vector<Index>& columns,
         std::vector<ActionId> actions)
      : data_(Access::data(source)), out_(out), actions_(std::move(actions)) {
    for (const ValueId value : ids_below(data_.values.size())) {
      values_.push_back(out.values().intern(convert<To>(data_.values[value])));
    }
    std::vector<To> row;
    for (const CostId cost : ids_below(data_.costs.size())) {
      row.clear();
      for (const Index column : columns) {
        row.push_back(column == no_index ? To(0)
                                         : out.values()[values_[data_.costs[cost][column]]]);
      }
      costs_.push_back(out.cost(row));
    }
  }

  /// Keeps the whole alphabet, and as many of the leading structures as `out` has.
  Copier(const Automaton<From>& source, Assembler<To>& out)
      : Copier(source, out, leading(out.structure_count()), copy_alphabet(source, out)) {}

  /// `image` maps the states of the source to those of the result.
  template <class Image>
  void copy_transition(TransitionId transition, StateId new_source, const Image& image) {
    for (const StoredBranch branch : data_.table.branches(transition)) {
      out_.add_branch(image(branch.target), values_[branch.probability]);
    }
    out_.close_transition(new_source, actions_[data_.table.action[transition]],
                          costs_[data_.table.cost[transition]]);
  }

  /// Copies the labels, and the transitions for which `keep` holds, of the states whose image is
  /// not `no_state`.
  template <class Image, class Keep>
  void copy_states(const Image& image, const Keep& keep) {
    for (const StateId state : data_.table.states()) {
      if (image(state) == no_state) continue;
      for (const TransitionId transition : data_.table.transitions(state)) {
        if (keep(transition)) copy_transition(transition, image(state), image);
      }
    }
    copy_labels(image);
  }
  void copy_states(const auto& image) {
    copy_states(image, [](TransitionId) { return true; });
  }

  template <class Image>
  void copy_labels(const Image& image) {
    for (const Index label : ids_below(data_.label_names.size())) {
      const Index copy = out_.label(data_.label_names[label]);
      for (const StateId state : data_.labelled[label]) {
        if (image(state) != no_state) out_.add_label(copy, image(state));
      }
    }
  }

  template <class Image>
  void copy_initial(const Image& image) {
    for (const auto& start : data_.initial) {
      std::vector<Branch<To>> branches;
      for (const auto& branch : start) {
        branches.push_back({image(branch.target), convert<To>(branch.probability)});
      }
      out_.add_initial(Distribution<To>(std::move(branches)));
    }
  }

 private:
  static std::vector<Index> leading(std::size_t count) {
    const auto ids = ids_below(count);
    return {ids.begin(), ids.end()};
  }

  const AutomatonData<From>& data_;
  Assembler<To>& out_;
  std::vector<ActionId> actions_;
  std::vector<ValueId> values_;
  std::vector<CostId> costs_;
};

/// The automaton with only the transitions for which `keep` holds. States keep their numbers.
template <Scalar Number, class Keep>
Automaton<Number> keep_transitions(const Automaton<Number>& automaton, const Keep& keep) {
  Assembler<Number> out(automaton.structures());
  Copier<Number> copier(automaton, out);
  copier.copy_states(KeepId{}, keep);
  copier.copy_initial(KeepId{});
  return std::move(out).finish(automaton.state_count(), Access::data(automaton).state_names);
}

}  // namespace cpa::detail
