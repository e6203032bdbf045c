#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <cpa/io/detail/common/format_features.hpp>

namespace cpa::detail {

/// A model as PRISM and Storm are to see it: with the label `deadlock`, and with each cost split
/// into the reward of the state, if its file gave one, and that of the choice.
class MarkovExport {
 public:
  /// `adapted` is `original` after `adapted_to_format`. `origin` may be null.
  MarkovExport(const Automaton<Rational>& original, const Automaton<Rational>& adapted,
               const Origin* origin)
      : automaton_(adapted),
        data_(Access::data(adapted)),
        chain_(detail::is_chain(adapted)),
        as_read_(origin != nullptr && origin->format != Format::cpa &&
                 origin->format != Format::aut),
        deadlocks_(deadlocks_of(original, origin)) {
    if (origin != nullptr && !origin->state_rewards.row_of.empty() &&
        !state_rewarded(original, origin).empty()) {
      split_costs(original, origin->state_rewards);
    }
    find_used_values();
  }

  [[nodiscard]] const Automaton<Rational>& automaton() const { return automaton_; }
  [[nodiscard]] bool is_chain() const { return chain_; }
  /// Whether it is known which rewards a file of these tools had on states, and which on choices.
  [[nodiscard]] bool is_as_read() const { return as_read_ || split_; }
  /// Ascending. They take the place of the automaton's label of that name, if it has one.
  [[nodiscard]] const std::vector<StateId>& deadlocks() const { return deadlocks_; }

  [[nodiscard]] const ValuePool<Rational>& values() const {
    return split_ ? split_->values : data_.values;
  }
  /// The values that the file has.
  [[nodiscard]] const std::vector<ValueId>& used_values() const { return used_; }
  /// By id, what `spell` makes of each of those.
  template <class Spell>
  [[nodiscard]] std::vector<std::string> spelt_values(const Spell& spell) const {
    std::vector<std::string> texts(values().size());
    for (const ValueId id : used_) texts[id] = std::invoke(spell, values()[id]);
    return texts;
  }

  /// Rows with a value for each structure, which the next two index.
  [[nodiscard]] const SequencePool& rewards() const { return split_ ? split_->rows : data_.costs; }
  [[nodiscard]] CostId state_rewards(StateId state) const {
    return split_ ? split_->of_state[state] : no_cost;
  }
  [[nodiscard]] CostId choice_rewards(TransitionId transition) const {
    return (split_ ? split_->of_choice : data_.table.cost)[transition];
  }
  [[nodiscard]] bool has_state_rewards(Index structure) const {
    return split_ && has_any(split_->of_state, structure);
  }
  [[nodiscard]] bool has_choice_rewards(Index structure) const {
    return has_any(split_ ? split_->of_choice : data_.table.cost, structure);
  }

 private:
  struct Split {
    ValuePool<Rational> values;
    SequencePool rows;
    std::vector<CostId> of_state;
    std::vector<CostId> of_choice;
  };

  [[nodiscard]] bool has_any(const std::vector<CostId>& rows, Index structure) const {
    return std::any_of(rows.begin(), rows.end(),
                       [&](CostId row) { return rewards()[row][structure] != zero_value; });
  }

  void split_costs(const Automaton<Rational>& original, const StateRewards& given) {
    split_ = Split{data_.values, data_.costs, std::vector(automaton_.state_count(), no_cost),
                   data_.table.cost};
    const std::vector<CostId> image = intern_rows(given);
    SequencePool pairs;
    std::vector<CostId> rests;  // by pair of a transition's costs and its state's
    for (const StateId state : original.states()) {
      // Its reader has told that a state without transitions loses its reward.
      if (original.transitions(state).empty()) continue;
      const CostId own = split_->of_state[state] = image[given.row_of[state]];
      if (own == no_cost) continue;
      for (const TransitionId transition : automaton_.transitions(state)) {
        CostId& cost = split_->of_choice[transition];
        if (cost == own) {
          cost = no_cost;
          continue;
        }
        const Index pair = pairs.intern(std::array{cost, own});
        if (pair == rests.size()) rests.push_back(difference(cost, own));
        cost = rests[pair];
      }
    }
  }

  std::vector<CostId> intern_rows(const StateRewards& given) {
    std::vector<Index> columns;
    columns.reserve(given.structures.size());
    for (const auto& structure : given.structures)
      columns.push_back(position_of(data_.structure_names, structure.name));
    std::vector<CostId> image;
    std::vector<ValueId> row(data_.structure_names.size(), zero_value);
    for (const Index number : ids_below(given.structures[0].values.size())) {
      for (const Index i : ids_below(columns.size())) {
        if (columns[i] != no_index)
          row[columns[i]] = split_->values.intern(given.structures[i].values[number]);
      }
      image.push_back(split_->rows.intern(row));
    }
    return image;
  }

  CostId difference(CostId whole, CostId part) {
    auto& [pool, rows, of_state, of_choice] = *split_;
    std::vector<ValueId> row(data_.structure_names.size());
    for (const Index i : ids_below(row.size()))
      row[i] = pool.intern(pool[rows[whole][i]] - pool[rows[part][i]]);
    return rows.intern(row);
  }

  void find_used_values() {
    std::vector<char> is_used_row(rewards().size());
    is_used_row[no_cost] = 1;
    for (const TransitionId id : automaton_.transitions()) is_used_row[choice_rewards(id)] = 1;
    if (split_) {
      for (const CostId row : split_->of_state) is_used_row[row] = 1;
    }
    std::vector<char> is_used(values().size());
    for (const StoredBranch branch : data_.table.all_branches) is_used[branch.probability] = 1;
    for (const CostId row : ids_below(is_used_row.size())) {
      if (is_used_row[row] == 0) continue;
      for (const ValueId value : rewards()[row]) is_used[value] = 1;
    }
    for (const ValueId value : ids_below(is_used.size())) {
      if (is_used[value] != 0) used_.push_back(value);
    }
  }

  const Automaton<Rational>& automaton_;
  const AutomatonData<Rational>& data_;
  bool chain_;
  bool as_read_;
  std::vector<StateId> deadlocks_;
  std::optional<Split> split_;  // unless all is on the choices
  std::vector<ValueId> used_;
};

}  // namespace cpa::detail
