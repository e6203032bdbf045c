#pragma once

// The choices of one state. The modules that fire together write different variables, so an update
// is a set of bits to flip in the packed state, and a joint update flips those of its parts.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <cpa/io/detail/language/compile/program.hpp>
#include <cpa/io/detail/language/explore/amounts.hpp>
#include <cpa/io/detail/language/explore/expansion.hpp>
#include <cpa/io/detail/language/explore/planner.hpp>
#include <cpa/io/detail/language/explore/value_algebra.hpp>

namespace cpa::detail::language {

/// Expands states. Its ids of values and costs are its own, so that each thread can have one.
class Expander {
 public:
  Expander(const Program& program, std::size_t state_limit)
      : program_(program),
        width_(program.variables.packing().width()),
        state_limit_(state_limit),
        branch_limit_(std::min(most_branches, std::max(16 * state_limit, free_words / width_))),
        values_(program.values),
        variables_(program.variables.size()),
        evaluator_(program.terms, variables_.data()),
        amounts_(program, evaluator_, values_),
        selected_(program.guards.selection()),
        planner_(program),
        changes_(width_),
        state_costs_(program.structures.size()),
        row_(program.structures.size()),
        out_(width_) {
    costs_.intern(row_);
  }
  Expander(const Expander&) = delete;
  Expander& operator=(const Expander&) = delete;
  ~Expander() = default;

  [[nodiscard]] const Rational& value(ValueId id) const { return values_[id]; }
  [[nodiscard]] std::span<const ValueId> costs(CostId id) const { return costs_[id]; }
  [[nodiscard]] const Roundings& roundings() const { return amounts_.roundings(); }
  Expansion& expansion() { return out_; }

  /// Appends a state to the expansion, or throws a `Fault` that names it.
  void expand(const PackedWord* state) {
    state_ = state;
    try {
      add_state();
    } catch (const Fault& fault) {
      if (fault.place.empty()) throw;  // it is about the whole model
      fail(fault.place, fault.what(), ", in state ", program_.variables.name_of(state));
    }
  }

 private:
  /// Thirty modules that each toss a coin would otherwise fill the memory in their first step.
  static constexpr std::size_t most_branches = std::size_t{1} << 24U;
  /// The room that the branches of one state may take however low the limit of states is.
  static constexpr std::size_t free_words = std::size_t{1} << 23U;

  void add_state() {
    evaluator_.tidy();
    for (const auto& [number, low, field] : program_.evaluated) {
      variables_[number] = static_cast<Int>(static_cast<std::int64_t>(field.get(state_)) + low);
    }
    const Index command_count = program_.first_label();
    program_.guards.select(state_, evaluator_, selected_);
    selected_.for_each(command_count, program_.first_reward(), [&](Index condition) {
      out_.labelled.push_back({condition - command_count, size_of(out_.last_choice)});
    });
    find_state_cost();

    const Index first_choice = size_of(out_.choices);
    first_branch_ = out_.branches.size();
    next_check_ = first_branch_ + std::min(state_limit_, branch_limit_);
    add_choices();
    if (out_.choices.size() == first_choice) {
      start_branch();
      out_.choices.push_back({Expansion::deadlock, state_cost_, out_.branches.size()});
    } else if (program_.is_chain && out_.choices.size() > first_choice + 1) {
      mix(first_choice);
    }
    out_.last_choice.push_back(size_of(out_.choices));
  }

  void add_choices() {
    Index rule = no_index;
    CostId cost = no_cost;
    for (auto plan = planner_.plan(selected_); !plan.empty(); plan = planner_.rest()) {
      for (; !plan.empty(); plan = plan.subspan(1 + plan.front())) {
        const std::span<const Index> commands = plan.subspan(1, plan.front());
        const Command& first = program_.commands[commands.front()];
        if (std::exchange(rule, first.rule) != first.rule) cost = cost_of(rule);
        if (program_.has_rival_writers && commands.size() > 1) check_writers(commands);
        choice_start_ = start_branch();
        for (const Index command : commands) fire(program_.commands[command]);
        out_.choices.push_back({rule, cost, out_.branches.size()});
        if (out_.branches.size() > next_check_) check_targets(first);
      }
    }
  }

  /// Of commands that fire together, at most one may write each global variable.
  [[gnu::noinline]] void check_writers(std::span<const Index> commands) {
    writer_.clear();
    for (const Index number : commands) {
      const Command& command = program_.commands[number];
      amounts_.find_probabilities(command, changes_);
      for (const Index i : ids_below(changes_.size())) {
        if (changes_.probability(i) == zero_value) continue;
        for (const auto& [variable, text] : command.updates[i].globals) {
          if (variable >= writer_.size()) writer_.resize(variable + 1);
          const Command* const rival = std::exchange(writer_[variable], &command);
          if (rival == nullptr || rival == &command) continue;
          fail(text, "the modules ", shown(rival->module), " and ", shown(command.module),
               " both write the global variable ", shown(program_.variables[variable].name),
               " in one step (leave that to one of them)");
        }
      }
    }
  }

  /// The `Recorder` counts states only once they are all here, which may be too late.
  [[gnu::noinline]] void check_targets(const Command& command) {
    const std::size_t count = out_.branches.size() - first_branch_;
    if (out_.branches.distinct(first_branch_, state_limit_) > state_limit_) {
      refuse_states({}, state_limit_, "states");
    }
    check_branches(command, count);
    next_check_ = first_branch_ + std::min(2 * count, branch_limit_);
  }

  /// Different changes to different variables give different states.
  [[gnu::noinline]] void check_product(const Command& command, std::size_t size) const {
    if (size > state_limit_ &&
        out_.branches.distinct(choice_start_, state_limit_) * changes_.distinct(0, state_limit_) >
            state_limit_) {
      refuse_states({}, state_limit_, "states");
    }
    check_branches(command, choice_start_ - first_branch_ + size);
  }

  void check_branches(const Command& command, std::size_t count) const {
    if (count <= branch_limit_) return;
    fail(command.text, "there are more branches than the limit of ", std::to_string(branch_limit_),
         branch_limit_ < most_branches ? " (a higher --max-states allows more)"
                                       : " (let fewer modules branch in one step)");
  }

  /// Adds a sure branch that stays in the state.
  Index start_branch() {
    const Index branch = out_.branches.size();
    out_.branches.resize(branch + 1);
    PackedWord* const target = out_.branches.words(branch);
    for (Index i = 0; i < width_; ++i) target[i] = state_[i];
    out_.branches.probability(branch) = one_value;
    return branch;
  }

  /// Multiplies the open choice by a command.
  [[gnu::always_inline]] void fire(const Command& command) {
    try {
      if (command.is_checked && command.updates.size() == 1 &&
          out_.branches.size() == choice_start_ + 1) {
        return flip(command.updates.front(), out_.branches.words(choice_start_));
      }
      find_changes(command);
    } catch (const Fault& fault) {
      fail(fault.place, fault.what(), ", in module ", shown(command.module));
    }
    multiply(command);
  }

  [[gnu::always_inline]] void flip(const Update& update, PackedWord* target) const {
    for (const auto& [word, mask, bits] : update.overwrites) {
      target[word] ^= (state_[word] & mask) ^ bits;
    }
    for (const Update::Assignment& assignment : update.assignments) {
      const Variable& variable = program_.variables[assignment.variable];
      const std::int64_t value = evaluator_.integer(assignment.value);
      if (!variable.admits(value)) refuse_value(assignment, value);
      const Packing::Field& field = program_.variables.packing()[assignment.variable];
      target[field.word] ^= (field.get(state_) ^ variable.offset(value)) << field.shift;
    }
  }

  void find_changes(const Command& command) {
    amounts_.find_probabilities(command, changes_);
    Index count = 0;
    for (const Index i : ids_below(command.updates.size())) {
      if (changes_.probability(i) == zero_value) continue;
      changes_.probability(count) = changes_.probability(i);
      PackedWord* const change = changes_.words(count++);
      for (Index word = 0; word < width_; ++word) change[word] = 0;
      flip(command.updates[i], change);
    }
    changes_.resize(count);
  }

  void multiply(const Command& command) {
    Outcomes& branches = out_.branches;
    const Index before = branches.size() - choice_start_;
    if (before > 16) merge_changes();  // or else equal targets could multiply without bound
    const std::size_t size = std::size_t{before} * changes_.size();
    if (choice_start_ + size > next_check_) check_product(command, size);
    branches.resize(choice_start_ + before * changes_.size());
    for (Index i = changes_.size(); i-- > 0;) {  // the last to be written are the ones that we read
      const PackedWord* const change = changes_.words(i);
      for (Index from = choice_start_; from < choice_start_ + before; ++from) {
        const Index to = from + i * before;
        for (Index word = 0; word < width_; ++word) {
          branches.words(to)[word] = branches.words(from)[word] ^ change[word];
        }
        branches.probability(to) =
            values_.product(branches.probability(from), changes_.probability(i));
      }
    }
  }

  void merge_changes() {
    Index count = 0;
    for (const Index i : ids_below(changes_.size())) {
      const PackedWord* const change = changes_.words(i);
      Index same = 0;
      while (same < count && !std::equal(change, change + width_, changes_.words(same))) ++same;
      const ValueId known = same < count ? changes_.probability(same) : zero_value;
      changes_.probability(same) = values_.sum(known, changes_.probability(i));
      if (same < count) continue;
      if (same < i) std::copy_n(change, width_, changes_.words(same));
      ++count;
    }
    changes_.resize(count);
  }

  void add_reward(Index condition, std::vector<ValueId>& row) {
    const auto& [structure, value] = program_.rewards[condition - program_.first_reward()];
    row[structure] = values_.sum(row[structure], amounts_.reward(value));
  }

  void find_state_cost() {
    if (program_.state_reward_count == 0) return;
    std::fill(state_costs_.begin(), state_costs_.end(), zero_value);
    const Index first = program_.first_reward();
    selected_.for_each(first, first + program_.state_reward_count,
                       [&](Index condition) { add_reward(condition, state_costs_); });
    state_cost_ = costs_.intern(state_costs_);
    out_.state_costs.push_back(state_cost_);
  }

  CostId cost_of(Index rule) {
    return program_.guards.is_empty(rule + 1) ? state_cost_ : rewarded_cost_of(rule);
  }

  [[gnu::noinline]] CostId rewarded_cost_of(Index rule) {
    bool is_rewarded = false;
    program_.guards.for_each_holding(rule + 1, evaluator_, selected_, [&](Index condition) {
      if (!std::exchange(is_rewarded, true)) row_ = state_costs_;
      add_reward(condition, row_);
    });
    return is_rewarded ? costs_.intern(row_) : state_cost_;
  }

  /// Makes one choice of all of the state's, with equal weights.
  void mix(Index first_choice) {
    const auto choices = std::span(out_.choices).subspan(first_choice);
    const ValueId weight = values_.intern(Rational(1, choices.size()));
    for (Index branch = first_branch_; branch < out_.branches.size(); ++branch) {
      out_.branches.probability(branch) =
          values_.product(out_.branches.probability(branch), weight);
    }
    Index rule = choices.front().rule;
    std::fill(row_.begin(), row_.end(), zero_value);
    for (const Expansion::Choice& choice : choices) {
      if (choice.rule != rule) rule = Expansion::mixed;
      for (const Index i : ids_below(row_.size())) {
        row_[i] = values_.sum(row_[i], values_.product(weight, costs_[choice.cost][i]));
      }
    }
    out_.choices.resize(first_choice);
    out_.choices.push_back({rule, costs_.intern(row_), out_.branches.size()});
  }

  [[noreturn]] void refuse_value(const Update::Assignment& assignment, std::int64_t value) const {
    const Variable& variable = program_.variables[assignment.variable];
    fail(assignment.text, "the update sets ", shown(variable.name), " to ", std::to_string(value),
         ", which is out of its range ", range_of(variable));
  }

  const Program& program_;
  Index width_;
  std::size_t state_limit_;
  std::size_t branch_limit_;  // of one state
  ValueAlgebra values_;
  SequencePool costs_;

  // About the state at hand.
  const PackedWord* state_ = nullptr;
  std::vector<Int> variables_;  // only the evaluated ones are set
  Evaluator evaluator_;
  Amounts amounts_;
  Selection selected_;  // the conditions that hold, or for a rule's rewards that may
  Planner planner_;
  Outcomes changes_;  // of the command that fires
  std::vector<ValueId> state_costs_;
  std::vector<ValueId> row_;
  CostId state_cost_ = no_cost;
  Index first_branch_ = 0;
  Index choice_start_ = 0;
  std::size_t next_check_ = 0;          // more branches than this call for a look at the limits
  std::vector<const Command*> writer_;  // by global variable, in the choice at hand

  Expansion out_;
};

}  // namespace cpa::detail::language
