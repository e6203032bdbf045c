#pragma once

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/io/detail/common/markov_model.hpp>
#include <cpa/io/detail/common/siblings.hpp>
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

/// Tells of the files beside the model that were passed over. `expected` are the names that count.
inline void notice_unread(const Siblings& siblings, const std::string& expected,
                          MarkovModel& model) {
  const std::vector<std::string> unread = siblings.unread();
  if (unread.empty()) return;
  model.notice("not read: " + list_names(unread) + "; " + expected);
}

/// Groups rows into transitions.
class TransitionRows {
 public:
  TransitionRows(const LineReader& lines, MarkovModel& model) : lines_(lines), model_(model) {}

  /// Is added to the message about a row that does not sum to 1.
  void set_hint(std::string hint) { hint_ = std::move(hint); }

  /// PRISM gives a Markov chain one row for each action that leads to a target, each with its
  /// reward.
  void keep_parallel_rows() { keeps_parallel_ = true; }
  /// The probabilities of the rows with this key, in order, if there are several.
  [[nodiscard]] const std::vector<ValueId>* parallel_rows(const BranchKey& key) const {
    const auto found = parallel_.find(key);
    return found == parallel_.end() ? nullptr : &found->second;
  }

  void add(const BranchKey& key, std::string_view probability, std::string_view action,
           bool chain) {
    ParsedModel& parsed = model_.parsed();
    if (probability.starts_with('[')) refuse_kind("interval");
    const NumberReader::TextId text = parsed.numbers().probability(probability);
    const ActionId its_action = action.empty() ? tau : parsed.action(action);
    if (branch_count_ == 0 || key.source != last_.source || key.choice != last_.choice) {
      start_choice(key);
      action_ = its_action;
    } else {
      ascending_ = ascending_ && key.target > last_.target;
      if (its_action != action_) {
        if (!chain) throw InvalidArgument("the rows of one choice name different actions");
        action_ = tau;
        mixed_ = true;
      }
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
      if (!std::exchange(ascending_, true) && keeps_parallel_) find_parallel_rows();
      model_.parsed().close_transition(last_.source, action_);
    } catch (const InvalidArgument& error) {
      lines_.fail_at(first_line_, error.what() + hint_);
    }
  }

  void find_parallel_rows() {
    const auto probabilities = model_.parsed().probabilities();
    std::map<StateId, std::vector<ValueId>> by_target;
    for (const Index i : ids_below(probabilities.size()))
      by_target[model_.parsed().open_targets()[i]].push_back(probabilities[i]);
    for (auto& [target, rows] : by_target) {
      if (rows.size() > 1) parallel_[{last_.source, 0, target}] = std::move(rows);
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
  bool ascending_ = true;  // the targets of the open choice
  bool keeps_parallel_ = false;
  std::map<BranchKey, std::vector<ValueId>> parallel_;
};

}  // namespace cpa::detail
