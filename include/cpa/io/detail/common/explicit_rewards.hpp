#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/io/detail/common/explicit_model.hpp>

namespace cpa::detail {

inline TransitionId transition_at(const TransitionTable& table, StateId state, Index choice) {
  if (choice < table.transitions(state).size()) return table.transitions(state)[choice];
  throw InvalidArgument("state " + std::to_string(state) + " has no choice " +
                        std::to_string(choice));
}

/// Turns rewards on states, choices and branches into the costs of a closed model's transitions.
class RewardRows {
 public:
  enum class On { states, choices, branches };

  RewardRows(MarkovModel& model, const TransitionRows& rows) : model_(model), rows_(rows) {}

  /// Starts the rows of one file.
  void start(On entity, std::size_t structure) {
    flush();
    entity_ = entity;
    structure_ = structure;
  }

  void add(StateId state, std::string_view text) { set(state, table().state_count(), text); }

  void add(const BranchKey& key, std::string_view text) {
    const TransitionId transition = transition_at(table(), key.source, key.choice);
    const auto branches = table().branches(transition);
    const auto found = std::partition_point(branches.begin(), branches.end(),
                                            [&](StoredBranch b) { return b.target < key.target; });
    if (found == branches.end() || found->target != key.target) {
      if (rows_.is_impossible(key)) return;
      throw InvalidArgument("the reward is for a branch that the model does not have");
    }
    ++listed_;
    if (entity_ == On::choices) return set(transition, table().transition_count(), text);
    const Index branch =
        table().first_branch[transition] + static_cast<Index>(found - branches.begin());
    if (rows_.parallel_rows(key) != nullptr) return add_parallel(key, branch, text);
    set(branch, table().all_branches.size(), text);
  }

  void install(std::vector<std::string> structures) {
    flush();
    CostVectors vectors;
    std::vector<ValueId> row(columns_.size());
    for (const TransitionId transition : ids_below(table().transition_count())) {
      for (const Index i : ids_below(row.size())) {
        row[i] = columns_[i].empty() ? zero_value : columns_[i][transition];
      }
      model_.data().table.cost[transition] = vectors.intern(row);
    }
    vectors.install(model_.data(), std::move(structures));
    keep_state_rewards();
  }

 private:
  const TransitionTable& table() { return model_.data().table; }

  void keep_state_rewards() {
    if (state_columns_.empty()) return;
    CostVectors vectors;
    std::vector<CostId> row_of;
    std::vector<ValueId> row(state_columns_.size());
    for (const StateId state : table().states()) {
      for (const Index i : ids_below(row.size())) {
        const ValueId given = state_columns_[i].empty() ? no_index : state_columns_[i][state];
        row[i] = given == no_index ? zero_value : given;
      }
      row_of.push_back(vectors.intern(row));
    }
    model_.keep_state_rewards(std::move(row_of), vectors);
  }

  void set(Index item, std::size_t item_count, std::string_view text) {
    if (text.starts_with('[')) refuse_kind("interval");
    const ValueId value = model_.parsed().numbers().cost(text);
    given_.resize(item_count, no_index);
    if (given_[item] != no_index && given_[item] != value) {
      throw InvalidArgument(entity_ == On::choices
                                ? "the branches of one choice have different rewards"
                                : "an earlier row gives this reward another value");
    }
    given_[item] = value;
  }

  /// The rewards come in the order of the rows, and the branch that unites these gets their mean.
  void add_parallel(const BranchKey& key, Index branch, std::string_view text) {
    const std::vector<ValueId>& rows = *rows_.parallel_rows(key);
    const std::size_t row = parallel_listed_[key]++;
    if (row == rows.size()) throw InvalidArgument("this branch has more rewards than rows");
    const ValueId reward = model_.parsed().numbers().cost(text);
    ValuePool<Rational>& values = model_.data().values;
    given_.resize(table().all_branches.size(), no_index);
    Rational mean =
        values[reward] * values[rows[row]] / values[table().all_branches[branch].probability];
    if (given_[branch] != no_index) mean += values[given_[branch]];
    given_[branch] = values.intern(std::move(mean));
  }

  /// PRISM's explicit engine lists no reward of 0, so only one for each row leaves no doubt.
  void notice_guessed_rows() {
    for (const auto& [key, count] : std::exchange(parallel_listed_, {})) {
      if (count == rows_.parallel_rows(key)->size()) continue;
      return model_.notice_unknown_engine(
          "state " + std::to_string(key.source) + " has several rows to state " +
          std::to_string(key.target) +
          " and fewer rewards, which are guessed to be those of the first rows");
    }
  }

  void notice_losses() {
    std::size_t branches = 0;  // of the choices with a reward
    bool lost = false;
    bool averaged = false;
    const auto reward = [&](Index item) {
      return given_[item] == no_index ? zero_value : given_[item];
    };
    if (entity_ == On::states) {
      for (const StateId state : table().states())
        lost = lost || (reward(state) != zero_value && table().transitions(state).empty());
    } else {
      for (const TransitionId transition : ids_below(table().transition_count())) {
        const IdRange<> own(table().first_branch[transition], table().first_branch[transition + 1]);
        if (entity_ == On::choices) {
          branches += given_[transition] == no_index ? 0 : own.size();
        } else {
          for (const Index branch : own) averaged = averaged || reward(branch) != reward(own[0]);
        }
      }
    }
    if (lost) model_.notice_lost_rewards();
    if (averaged) model_.notice_averaged_rewards();
    if (std::exchange(listed_, 0) < branches) {
      model_.notice(
          "a reward that is listed for only some branches of a choice is read as that of the whole "
          "choice");
    }
  }

  void flush() {
    if (given_.empty()) return;
    notice_guessed_rows();
    notice_losses();
    ValuePool<Rational>& values = model_.data().values;
    columns_.resize(std::max(columns_.size(), structure_ + 1));
    std::vector<ValueId>& column = columns_[structure_];
    column.resize(table().transition_count(), zero_value);
    for (const StateId state : table().states()) {
      for (const TransitionId transition : table().transitions(state)) {
        Rational cost = values[column[transition]];
        const auto count = [&](Index item, ValueId weight) {
          if (given_[item] != no_index) cost += values[given_[item]] * values[weight];
        };
        if (entity_ == On::branches) {
          Index item = table().first_branch[transition];
          for (const StoredBranch branch : table().branches(transition)) {
            count(item++, branch.probability);
          }
        } else {
          count(entity_ == On::states ? state : transition, one_value);
        }
        column[transition] = values.intern(std::move(cost));
      }
    }
    if (entity_ == On::states && model_.keeps_state_rewards()) {
      state_columns_.resize(columns_.size());
      state_columns_[structure_].swap(given_);
    }
    given_.clear();
  }

  MarkovModel& model_;
  const TransitionRows& rows_;
  On entity_ = On::states;
  std::size_t structure_ = 0;
  std::size_t listed_ = 0;  // rows of the current file that name a branch
  std::map<BranchKey, std::size_t> parallel_listed_;
  std::vector<ValueId> given_;                       // by item of the current file, or no_index
  std::vector<std::vector<ValueId>> columns_;        // by structure and transition; empty if all 0
  std::vector<std::vector<ValueId>> state_columns_;  // by structure, as they were given
};

}  // namespace cpa::detail
