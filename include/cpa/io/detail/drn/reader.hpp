#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/io/detail/drn/header.hpp>

namespace cpa::detail {

/// Reads Storm's direct encoding.
class DrnReader {
 public:
  DrnReader(LineReader& lines, const ReadOptions& options, std::uint64_t file_size)
      : lines_(lines),
        file_size_(file_size),
        numbered_actions_(options.numbered_actions),
        model_(lines.name(), options),
        parsed_(model_.parsed()) {}

  Automaton<Rational> read() {
    return lines_.located([&] {
      header_ = read_drn_header(lines_);
      for (std::string_view rest = header_.reward_models; !trimmed(rest).empty();) {
        structures_.emplace_back(take_word(rest));
      }
      if (header_.by_prism) std::reverse(structures_.begin(), structures_.end());
      CostVectors::check(structures_);
      parsed_.reserve(header_.states->value, header_.choices.value_or(*header_.states).value,
                      file_size_);
      read_body();
      return finish();
    });
  }

 private:
  struct Choice {
    ActionId action;
    CostId cost;
    std::size_t line;
  };

  // Flattened for the reason that `AutReader::read_transitions` gives.
  [[gnu::flatten]] void read_body() {
    while (lines_.next_filled()) {
      std::string_view line = lines_.line();
      if (is_digit(line.front())) {
        read_branch(line);
      } else if (take(line, "action")) {
        read_action(line);
      } else if (take(line, "state")) {
        read_state(line);
      } else if (!has_prefix(line, "//")) {
        refuse_text("'state', 'action' or 'target : probability'", line);
      }
    }
  }

  void read_state(std::string_view line) {
    close_state();
    const StateId state = take_state(line, header_.states->value);
    if (state != state_count_) refuse_text("the states in order, without gaps", lines_.line());
    ++state_count_;
    parsed_.count_listed_states(1);
    state_cost_ = no_cost;
    if (!line.empty() && !is_blank(line.front()) && line.front() != '[')
      refuse_text("a blank", line);
    skip_blanks(line);
    // Anything else after '!' is a label that negates an expression.
    if (line.size() > 1 && line[0] == '!' && is_digit(line[1]))
      throw InvalidArgument("the state has an exit rate, as in a CTMC");
    if (take(line, '{')) refuse_kind("POMDP");
    bool rewarded = false;
    for (skip_blanks(line); !line.empty(); skip_blanks(line)) {
      if (line.front() == '[') {
        if (std::exchange(rewarded, true)) refuse_text("one list of rewards", line);
        state_cost_ = take_rewards(line);
        if (state_cost_ != no_cost && model_.keeps_state_rewards()) keep_state_cost();
      } else {
        model_.add_label(model_.label(take_label(line)), state);
      }
    }
  }

  [[gnu::noinline]] void keep_state_cost() {
    state_costs_.resize(state_count_ - 1, no_cost);
    state_costs_.push_back(state_cost_);
  }

  static std::string_view take_label(std::string_view& line) {
    if (line.front() == '"') return take_quoted(line);
    if (line.front() != '(') return take_word(line);
    // Storm 1.3 wrote whole expressions without quotes.
    std::size_t length = 0;
    for (std::ptrdiff_t depth = 0; length < line.size() && (depth > 0 || !is_blank(line[length]));
         ++length) {
      if (line[length] == '(' || line[length] == ')') depth += line[length] == '(' ? 1 : -1;
    }
    const std::string_view label = trimmed(line.substr(0, length));
    line.remove_prefix(length);
    return label;
  }

  void read_action(std::string_view line) {
    if (state_count_ == 0) throw InvalidArgument("an action comes before the first state");
    if (!line.empty() && !is_blank(line.front())) refuse_text("a blank after 'action'", line);
    close_choice();
    if (header_.chain && position_ > 0)
      throw InvalidArgument("a state of a DTMC has a second action");
    skip_blanks(line);
    const ActionId action = actions_.get(line.starts_with('[') ? drn_unnamed : take_word(line),
                                         [&](std::string_view name) { return new_action(name); });
    if (positions_[action] == position_) ++named_by_position_;
    ++position_;
    skip_blanks(line);
    const CostId cost = line.starts_with('[') ? take_rewards(line) : no_cost;
    expect_end(line);
    has_rewarded_choices_ = has_rewarded_choices_ || cost != no_cost;
    choice_ = {action, sum(state_cost_, cost), lines_.number()};
  }

  ActionId new_action(std::string_view name) {
    if (name == drn_unnamed || name.empty()) return tau;
    const ActionId action = parsed_.action(name);
    constexpr std::size_t most_digits = 9;
    positions_.resize(std::max(positions_.size(), std::size_t{action} + 1), no_index);
    if (name.size() <= most_digits && all_digits(name)) positions_[action] = take_index(name, "");
    return action;
  }

  void read_branch(std::string_view line) {
    if (!choice_) throw InvalidArgument("a branch comes before the first action of its state");
    const StateId target = take_state(line, header_.states->value);
    expect(line, ':');
    parsed_.add_branch(target, parsed_.numbers().probability(number_text(line)));
  }

  [[nodiscard]] std::string_view number_text(std::string_view text) const {
    text = trimmed(text);
    return text.empty() || is_digit(text.front()) ? text : unusual_number(text);
  }

  [[nodiscard, gnu::noinline]] std::string_view unusual_number(std::string_view text) const {
    if (text.front() == '$') {
      const auto found = header_.placeholders.find(text);
      if (found == header_.placeholders.end()) {
        throw InvalidArgument("the placeholder " + shown(text) + " is not defined");
      }
      text = found->second;
    }
    if (text.find_first_of("[(") == 0 && text.find(',') != not_found) refuse_kind("interval");
    return text;
  }

  /// "[1, 5/2]"
  CostId take_rewards(std::string_view& line) {
    std::size_t length = 1;
    while (length < line.size() && line[length] != ']') ++length;
    if (length == line.size()) refuse_text("']' after the rewards", "");
    const std::string_view text = line.substr(1, length - 1);
    line.remove_prefix(length + 1);
    return rewards_.get(text, [&](std::string_view) { return parse_rewards(text); });
  }

  CostId parse_rewards(std::string_view text) {
    if (trimmed(text).empty()) return no_cost;
    if (trimmed(text).starts_with('[')) refuse_kind("interval");
    std::vector<ValueId> values;
    for (const std::string_view field : split(text, ',')) {
      values.push_back(parsed_.numbers().cost(number_text(field)));
    }
    if (!std::exchange(has_rewards_, true) && values.size() > structures_.size()) {
      name_columns(values.size(), text.find(", ") != not_found);
    }
    if (values.size() != structures_.size()) {
      throw InvalidArgument(
          "expected one reward for each model (" + list_names(structures_) + "), but found " +
          shown(text) + (values.size() > structures_.size() ? "; is that a decimal comma?" : ""));
    }
    if (header_.by_prism) std::reverse(values.begin(), values.end());
    return parsed_.costs().intern(values);
  }

  /// Old files name no reward model, and an unnamed one shows only by a blank: Storm writes one
  /// after each name, and PRISM between names. Unlike a decimal comma, PRISM's has a blank after
  /// it.
  void name_columns(std::size_t count, bool spaced) {
    std::vector<std::string_view> names = split(header_.reward_models, ' ');
    if (names.back().empty() && !(spaced && names.size() == count)) names.pop_back();
    if (structures_.empty()) names.assign(count, "");
    if (names.size() != count) return;
    if (header_.by_prism) std::reverse(names.begin(), names.end());
    structures_.clear();
    for (const std::string_view name : names) {
      structures_.push_back(name.empty() ? unnamed_structure(structures_.size())
                                         : std::string(name));
    }
  }

  CostId sum(CostId a, CostId b) {
    if (a == no_cost) return b;
    return b == no_cost ? a : sum_of_both(a, b);
  }

  [[gnu::noinline]] CostId sum_of_both(CostId a, CostId b) {
    const Index id = summands_.intern(std::array{a, b});
    if (id == sums_.size()) {
      std::vector<ValueId> total(structures_.size(), zero_value);
      ValuePool<Rational>& values = parsed_.values();
      for (const CostId part : {a, b}) {
        const auto costs = parsed_.costs()[part];
        for (const Index i : ids_below(costs.size())) {
          total[i] = values.intern(values[total[i]] + values[costs[i]]);
        }
      }
      sums_.push_back(parsed_.costs().intern(total));
    }
    return sums_[id];
  }

  void close_choice() {
    if (!choice_) return;
    lines_.located_at(choice_->line, [&] {
      if (!parsed_.has_open_row()) throw InvalidArgument("the action has no branch");
      parsed_.close_transition(state_count_ - 1, choice_->action, choice_->cost);
    });
    choice_.reset();
    ++choice_count_;
  }

  /// Storm exports a state that it has read without actions as one with an unnamed, empty choice.
  [[nodiscard]] bool is_empty_choice() const {
    return choice_ && position_ == 1 && !parsed_.has_open_row() &&
           (choice_->action == tau || positions_[choice_->action] == 0);
  }

  [[gnu::noinline]] void drop_empty_choice() {
    model_.notice("a state whose one choice has no branch is read as a deadlock");
    if (choice_->cost != no_cost) model_.notice_lost_rewards();
    choice_.reset();
    ++choice_count_;
  }

  void close_state() {
    if (is_empty_choice()) drop_empty_choice();
    close_choice();
    if (state_count_ > 0 && position_ == 0) {
      ++deadlock_count_;
      if (state_cost_ != no_cost) model_.notice_lost_rewards();
    }
    position_ = 0;
  }

  /// Storm writes each choice's position where it has built no names.
  void guess_at_numbers() {
    if (named_by_position_ < choice_count_) {
      return model_.notice(
          "not all actions number the choices, so the numbers among them are read as names; "
          "--numbered-actions does that in every file");
    }
    AutomatonData<Rational>& data = model_.data();
    std::fill(data.table.action.begin(), data.table.action.end(), tau);
    data.action_names.resize(1);
    data.internal.resize(1);
    model_.notice(
        "the actions only number the choices, so all are read as unnamed, that is tau; if they are "
        "names, use --numbered-actions");
  }

  void notice_habits_of_prism() {
    if (structures_.size() > 1) {
      model_.notice(
          "PRISM writes the reward structures of DRN in reverse, so their order is read as " +
          list_names(structures_));
    }
    if (header_.chain && has_rewarded_choices_) {
      model_.notice(
          "PRISM gives a chain's choice in DRN the reward of its first branch, which is wrong "
          "where "
          "commands with different actions overlap; read the program itself, or a UMB export made "
          "under -explicit");
    }
  }

  Automaton<Rational> finish() {
    close_state();
    lines_.require_count(header_.states->line, "states", header_.states->value, state_count_);
    // Storm gives a state without actions one empty choice.
    if (header_.choices && header_.choices->value != choice_count_ + deadlock_count_) {
      lines_.require_count(header_.choices->line, "choices", header_.choices->value, choice_count_);
    }
    model_.close(state_count_, structures_);
    model_.keep_state_rewards(std::move(state_costs_), parsed_.costs());
    if (header_.by_prism) notice_habits_of_prism();
    if (named_by_position_ > 0 && !header_.numbers_are_names && !numbered_actions_)
      guess_at_numbers();
    return lines_.located_at(0, [&] { return model_.finish(); });
  }

  LineReader& lines_;
  std::uint64_t file_size_;
  bool numbered_actions_;
  MarkovModel model_;
  ParsedModel& parsed_;
  DrnHeader header_;
  std::vector<std::string> structures_;
  bool has_rewards_ = false;
  bool has_rewarded_choices_ = false;
  std::vector<CostId> state_costs_;  // up to the last state that has any

  Index state_count_ = 0;
  std::size_t choice_count_ = 0;
  std::size_t deadlock_count_ = 0;
  CostId state_cost_ = no_cost;
  Index position_ = 0;  // of the next choice in its state
  std::optional<Choice> choice_;
  std::size_t named_by_position_ = 0;  // choices

  TextMemo actions_;
  std::vector<Index> positions_{no_index};  // by action: the number that its name is, if any
  TextMemo rewards_;
  SequencePool summands_;
  std::vector<CostId> sums_;  // by pair of summands
};

}  // namespace cpa::detail
