#pragma once

// The valuations that satisfy init ... endinit. The product of the ranges can be huge, so boxes of
// valuations are halved until interval arithmetic decides them. The variables take turns at being
// halved, so that none is enumerated while another one holds the answer.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <string>
#include <vector>

#include <cpa/io/detail/language/compile/program.hpp>
#include <cpa/io/detail/language/terms/bounds.hpp>
#include <cpa/support/monitor.hpp>

namespace cpa::detail::language {

[[noreturn]] inline void refuse_states(Span place, std::size_t limit, const char* kind) {
  fail(place, "the model has more ", kind, " than the limit of ", std::to_string(limit),
       "; --max-states sets another");
}

class InitialSearch {
 public:
  InitialSearch(const Program& program, Monitor& monitor)
      : program_(program),
        condition_(*program.initial_condition),
        monitor_(monitor),
        is_read_(program.variables.size()) {
    for (const Index number : ids_below(program.variables.size())) {
      low_.push_back(program.variables[number].low);
      high_.push_back(program.variables[number].high);
    }
    mark_read(condition_);
  }

  /// The packed states, back to back, in the order of their values.
  std::vector<PackedWord> states(std::size_t limit) {
    std::size_t count = 0;  // first, so that too many are refused before any is stored
    search([&] {
      std::size_t volume = 1;
      for (const Index number : ids_below(low_.size())) {
        const auto length =
            static_cast<std::size_t>(std::int64_t{high_[number]} - low_[number]) + 1;
        volume = volume > limit / length ? limit + 1 : volume * length;
      }
      count += volume;
      if (count > limit) refuse_states(program_.initial_text, limit, "initial states");
    });
    if (count == 0) fail(program_.initial_text, "no state satisfies init ... endinit");
    search([&] { add_box(); });
    return sorted(count);
  }

 private:
  /// A variable whose range is narrowed to one half.
  struct Cut {
    Index variable;
    Int low;
    Int high;
  };

  void mark_read(const Term& term) {
    if (term.op == Op::variable) is_read_[static_cast<Index>(term.value)] = true;
    for (const Term& operand : program_.terms.operands(term)) mark_read(operand);
  }

  Bounds bounds(const Term& term) {
    if (term.op == Op::variable) {
      const auto number = static_cast<Index>(term.value);
      return {low_[number], high_[number]};
    }
    if (term.operand_count == 0) return program_.terms[term].bounds;
    const std::size_t first = stack_.size();
    for (const Term& operand : program_.terms.operands(term)) stack_.push_back(bounds(operand));
    Bounds result = bounds_of(term.op, term.type, std::span(stack_).subspan(first));
    stack_.resize(first);
    return result;
  }

  /// The next variable in turn that the condition reads and that has several values in the box.
  [[nodiscard]] Index next_to_halve(const std::vector<Cut>& cuts) const {
    const Index start = cuts.empty() ? 0 : cuts.back().variable + 1;
    for (const Index step : ids_below(low_.size())) {
      const Index number = (start + step) % size_of(low_);
      if (is_read_[number] && low_[number] < high_[number]) return number;
    }
    return no_index;
  }

  /// Calls `visit` while the box is each of some that make up the initial states.
  template <class Visit>
  void search(const Visit& visit) {
    std::vector<Cut> cuts;
    do {
      monitor_.tick();
      const Bounds truth = bounds(condition_);
      if (truth.low == 1 && !truth.may_fail) {
        visit();
      } else if (truth.high == 1) {
        if (const Index number = next_to_halve(cuts); number != no_index) {
          cuts.push_back({number, low_[number], high_[number]});
          high_[number] = std::midpoint(low_[number], high_[number]);
          continue;
        }
        if (Evaluator(program_.terms, low_.data()).holds(condition_)) visit();
      }
      backtrack(cuts);
    } while (!cuts.empty());
  }

  /// Goes to the upper half of the last cut that is still in its lower one.
  void backtrack(std::vector<Cut>& cuts) {
    for (; !cuts.empty(); cuts.pop_back()) {
      const auto [number, low, high] = cuts.back();
      const bool is_lower = high_[number] < high;
      low_[number] = is_lower ? high_[number] + 1 : low;
      high_[number] = high;
      if (is_lower) return;
    }
  }

  void add_box() {
    std::vector<Int> values = low_;
    std::vector<PackedWord> state(program_.variables.packing().width());
    for (bool has_next = true; has_next;) {
      monitor_.tick();
      has_next = false;
      for (Index number = size_of(values); number-- > 0;) {
        program_.variables.set(state.data(), number, values[number]);
        if (has_next) continue;
        has_next = values[number] < high_[number];
        values[number] = has_next ? values[number] + 1 : low_[number];
      }
      found_.insert(found_.end(), state.begin(), state.end());
    }
  }

  [[nodiscard]] std::vector<PackedWord> sorted(std::size_t count) const {
    const Packing& packing = program_.variables.packing();
    const auto state = [&](std::size_t id) { return found_.data() + id * packing.width(); };
    std::vector<Index> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](Index a, Index b) {
      for (const Index number : ids_below(low_.size())) {
        const PackedWord left = packing[number].get(state(a));
        const PackedWord right = packing[number].get(state(b));
        if (left != right) return left < right;
      }
      return false;
    });
    std::vector<PackedWord> states;
    for (const Index id : order) states.insert(states.end(), state(id), state(id + 1));
    return states;
  }

  const Program& program_;
  Term condition_;
  Monitor& monitor_;
  std::vector<bool> is_read_;
  std::vector<Int> low_;  // the box, by variable
  std::vector<Int> high_;
  std::vector<Bounds> stack_;
  std::vector<PackedWord> found_;
};

/// Packed, and back to back.
inline std::vector<PackedWord> initial_states(const Program& program, std::size_t limit,
                                              Monitor& monitor) {
  if (!program.initial_condition) return program.initial_state;
  return InitialSearch(program, monitor).states(limit);
}

}  // namespace cpa::detail::language
