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
#include <cpa/io/detail/language/explore/expansion.hpp>
#include <cpa/io/detail/language/explore/planner.hpp>
#include <cpa/io/detail/language/explore/value_algebra.hpp>

namespace cpa::detail::language {

/// Expands states. Its ids of values and costs are its own, so that each thread can have one.
class Expander {
 public:
  explicit Expander(const Program& program)
      : program_(program),
        width_(program.variables.packing().width()),
        values_(program.values),
        variables_(program.variables.size()),
        evaluator_(program.terms, variables_.data()),
        selected_(program.guards.width()),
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
  Expansion& expansion() { return out_; }

  /// Appends a state to the expansion, or throws a `Fault` that names it.
  void expand(const PackedWord* state) {
    state_ = state;
    try {
      add_state();
    } catch (const Fault& fault) {
      fail(fault.place, fault.what(), ", in state ", program_.variables.name_of(state));
    }
  }

 private:
  /// Thirty modules that each toss a coin would otherwise fill the memory in their first step.
  static constexpr Index branch_limit = 1U << 24U;

  template <class Visit>
  [[gnu::always_inline]] void for_selected(Index first, Index last, const Visit& visit) const {
    GuardIndex::for_each(selected_.data(), first, last, visit);
  }

  void add_state() {
    for (const Index number : ids_below(variables_.size())) {
      variables_[number] = program_.variables.get(state_, number);
    }
    const Index command_count = program_.first_label();
    program_.guards.select(state_, evaluator_,
                           program_.first_reward() + program_.state_reward_count, selected_.data());
    for_selected(command_count, program_.first_reward(), [&](Index condition) {
      out_.labelled.push_back({condition - command_count, size_of(out_.last_choice)});
    });
    find_state_cost();

    const Index first_choice = size_of(out_.choices);
    first_branch_ = out_.branches.size();
    add_choices(planner_.plan(selected_.data()));
    if (out_.choices.size() == first_choice) {
      start_branch();
      out_.choices.push_back({Expansion::deadlock, state_cost_, out_.branches.size()});
    } else if (program_.is_chain && out_.choices.size() > first_choice + 1) {
      mix(first_choice);
    }
    out_.last_choice.push_back(size_of(out_.choices));
  }

  void add_choices(std::span<const Index> plan) {
    Index rule = no_index;
    CostId cost = no_cost;
    for (; !plan.empty(); plan = plan.subspan(1 + plan.front())) {
      const Index its_rule = program_.commands[plan[1]].rule;
      if (std::exchange(rule, its_rule) != its_rule) cost = cost_of(program_.rules[rule]);
      choice_start_ = start_branch();
      for (const Index command : plan.subspan(1, plan.front())) fire(program_.commands[command]);
      out_.choices.push_back({rule, cost, out_.branches.size()});
    }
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

  ValueId evaluate(const Amount& amount) {
    return amount.known != no_index ? amount.known : values_.intern(evaluator_.real(amount.term));
  }

  void find_changes(const Command& command) {
    changes_.resize(size_of(command.updates));
    for (const Index i : ids_below(command.updates.size())) {
      changes_.probability(i) = evaluate(command.updates[i].probability);
    }
    if (!command.is_checked) check_probabilities(command);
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

  void check_probabilities(const Command& command) {
    ValueId sum = zero_value;
    for (const Index i : ids_below(changes_.size())) {
      const ValueId probability = changes_.probability(i);
      if (values_[probability].sign() < 0) {
        const Span text = command.updates[i].text;
        fail(text, "the probability ", shown(text),
             " is negative: ", values_[probability].to_string());
      }
      sum = values_.sum(sum, probability);
    }
    if (sum == one_value) return;
    fail(command.text, "the probabilities sum to ", values_[sum].to_string(), ", not to 1");
  }

  void multiply(const Command& command) {
    Outcomes& branches = out_.branches;
    const Index before = branches.size() - choice_start_;
    if (before > 16) merge_changes();  // or else equal targets could multiply without bound
    if (choice_start_ - first_branch_ + std::uint64_t{before} * changes_.size() > branch_limit) {
      fail(command.text, "there are more branches than the limit of ",
           std::to_string(branch_limit));
    }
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
    row[structure] = values_.sum(row[structure], evaluate(value));
  }

  void find_state_cost() {
    if (program_.state_reward_count == 0) return;
    std::fill(state_costs_.begin(), state_costs_.end(), zero_value);
    const Index first = program_.first_reward();
    for_selected(first, first + program_.state_reward_count,
                 [&](Index condition) { add_reward(condition, state_costs_); });
    state_cost_ = costs_.intern(state_costs_);
    out_.state_costs.push_back(state_cost_);
  }

  CostId cost_of(const Rule& rule) {
    bool is_rewarded = false;
    const Index first = program_.first_reward();
    for_selected(first + rule.first_reward, first + rule.last_reward, [&](Index condition) {
      if (!program_.guards.confirm(condition, evaluator_)) return;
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
  ValueAlgebra values_;
  SequencePool costs_;

  // About the state at hand.
  const PackedWord* state_ = nullptr;
  std::vector<Int> variables_;
  Evaluator evaluator_;
  std::vector<PackedWord> selected_;  // the conditions that hold, or for a rule's rewards that may
  Planner planner_;
  Outcomes changes_;  // of the command that fires
  std::vector<ValueId> state_costs_;
  std::vector<ValueId> row_;
  CostId state_cost_ = no_cost;
  Index first_branch_ = 0;
  Index choice_start_ = 0;

  Expansion out_;
};

}  // namespace cpa::detail::language
