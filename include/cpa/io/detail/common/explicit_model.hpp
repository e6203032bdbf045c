#pragma once

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/io/detail/common/markov_model.hpp>
#include <cpa/io/detail/stream/input.hpp>

// What the explicit files of PRISM and Storm share: a row for each branch, and rewards in files of
// their own.

namespace cpa::detail {

/// "source choice target". A Markov chain has no second column, and its choice is 0.
struct BranchKey {
  StateId source = 0;
  Index choice = 0;
  StateId target = 0;
  friend auto operator<=>(const BranchKey&, const BranchKey&) = default;
};

inline BranchKey take_branch_key(std::string_view& text, bool chain, std::size_t state_count) {
  BranchKey key;
  key.source = take_state_word(text, state_count);
  if (!chain) key.choice = take_index_word(text, "the number of a choice");
  key.target = take_state_word(text, state_count);
  return key;
}

void read_sibling(const std::filesystem::path& path, const ReadOptions& options, const auto& read) {
  Input input(file_source(path), options.limits, options.stop);
  LineReader lines(input.name(), input.text(), options.limits);
  lines.located([&] { read(lines); });
}

/// Groups rows into transitions.
class TransitionRows {
 public:
  TransitionRows(const LineReader& lines, MarkovModel& model) : lines_(lines), model_(model) {}

  /// Is added to the message about a row that does not sum to 1.
  void set_hint(std::string hint) { hint_ = std::move(hint); }

  void add(const BranchKey& key, std::string_view probability, std::string_view action,
           bool chain) {
    ParsedModel& parsed = model_.parsed();
    if (probability.starts_with('[')) refuse_kind("interval");
    const NumberReader::TextId text = parsed.numbers().probability(probability);
    const ActionId its_action = action.empty() ? tau : parsed.action(action);
    if (branch_count_ == 0 || key.source != last_.source || key.choice != last_.choice) {
      start_choice(key);
      action_ = its_action;
    } else if (its_action != action_) {
      if (!chain) throw InvalidArgument("the rows of one choice name different actions");
      action_ = tau;
      mixed_ = true;
    }
    if (parsed.numbers().written(text).sign() == 0) impossible_.push_back(key);
    parsed.add_branch(key.target, text);
    last_ = key;
    ++branch_count_;
  }

  void close() {
    close_choice();
    std::sort(impossible_.begin(), impossible_.end());
    if (mixed_) model_.notice_mixed_actions();
  }

  [[nodiscard]] bool repeats(const BranchKey& key) const {
    return branch_count_ > 0 && key == last_;
  }
  /// Whether the file lists this branch with probability 0, so that the model lacks it.
  [[nodiscard]] bool is_impossible(const BranchKey& key) const {
    return std::binary_search(impossible_.begin(), impossible_.end(), key);
  }
  [[nodiscard]] std::size_t choice_count() const { return choice_count_; }
  [[nodiscard]] std::size_t branch_count() const { return branch_count_; }

 private:
  void start_choice(const BranchKey& key) {
    const bool same_state = branch_count_ > 0 && key.source == last_.source;
    if (key.source < last_.source || key.choice != (same_state ? last_.choice + 1 : 0)) {
      throw InvalidArgument(
          "the rows must be sorted by source and choice, with choices counted from 0");
    }
    close_choice();
    first_line_ = lines_.number();
    ++choice_count_;
  }

  void close_choice() {
    if (!model_.parsed().has_open_row()) return;
    try {
      model_.parsed().close_transition(last_.source, action_);
    } catch (const InvalidArgument& error) {
      lines_.fail_at(first_line_, error.what() + hint_);
    }
  }

  const LineReader& lines_;
  MarkovModel& model_;
  std::string hint_;
  BranchKey last_;
  ActionId action_ = tau;
  std::size_t first_line_ = 0;  // of the open choice
  std::size_t choice_count_ = 0;
  std::size_t branch_count_ = 0;
  bool mixed_ = false;
  std::vector<BranchKey> impossible_;
};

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
    CostVectors::check_count(structure + 1);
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
    if (entity_ == On::choices) return set(transition, table().transition_count(), text);
    set(table().first_branch[transition] + static_cast<Index>(found - branches.begin()),
        table().all_branches.size(), text);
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
  }

 private:
  const TransitionTable& table() { return model_.data().table; }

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

  void flush() {
    if (given_.empty()) return;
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
    given_.clear();
  }

  MarkovModel& model_;
  const TransitionRows& rows_;
  On entity_ = On::states;
  std::size_t structure_ = 0;
  std::vector<ValueId> given_;                 // by item of the current file, or no_index
  std::vector<std::vector<ValueId>> columns_;  // by structure and transition; empty if all 0
};

}  // namespace cpa::detail
