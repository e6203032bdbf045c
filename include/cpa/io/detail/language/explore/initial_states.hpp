#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <string>
#include <vector>

#include <cpa/io/detail/language/explore/box_search.hpp>
#include <cpa/io/detail/language/explore/expansion.hpp>
#include <cpa/support/monitor.hpp>

namespace cpa::detail::language {

/// The states that satisfy init ... endinit. That is as hard as solving any equation, so the search
/// has a budget of steps, which grows with the condition and with what it finds.
class InitialSearch {
 public:
  InitialSearch(const Program& program, std::size_t limit, Monitor& monitor)
      : program_(program),
        limit_(limit),
        monitor_(monitor),
        budget_(least_steps + limit / 4 +
                steps_per_operation * program.terms[*program.initial_condition].size),
        found_(program.variables.packing().bit_count()) {}

  /// The packed states, back to back, in the order of their values.
  std::vector<PackedWord> states() && {
    std::vector<Term> conjuncts;
    add_conjuncts(*program_.initial_condition, conjuncts);
    const auto length = [](const Term& term) {
      return term.op == Op::any ? term.operand_count : 0;
    };
    const auto list =
        std::max_element(conjuncts.begin(), conjuncts.end(),
                         [&](const Term& a, const Term& b) { return length(a) < length(b); });
    if (length(*list) < long_list) {
      add_states(conjuncts);
    } else {  // a list of states, which every box would have to go through
      const Term alternatives = *list;
      conjuncts.erase(list);
      for (const Term& alternative : program_.terms.operands(alternatives)) {
        std::vector<Term> all = conjuncts;
        add_conjuncts(alternative, all);
        add_states(all);
      }
    }
    if (found_.size() == 0) fail(program_.initial_text, "no state satisfies init ... endinit");
    return sorted();
  }

 private:
  static constexpr std::uint64_t least_steps = 20'000'000;
  static constexpr std::uint64_t steps_per_operation = 256;
  static constexpr Index long_list = 16;

  void add_conjuncts(const Term& term, std::vector<Term>& conjuncts) const {
    program_.terms.split(term, [](const Term&) { return true; }, conjuncts);
  }

  void spend(std::uint64_t steps) {
    monitor_.spend(steps);
    spent_ += steps;
    if (spent_ <= budget_) return;
    fail(program_.initial_text, "the search for initial states takes more than the limit of ",
         std::to_string(budget_),
         " steps; narrow the ranges of the variables, or allow more with a higher --max-states");
  }

  void add_states(const std::vector<Term>& conjuncts) {
    bool is_counted = false;  // first, so that too many are refused before any is stored
    BoxSearch search(program_, conjuncts,
                     [&](std::uint64_t steps) { spend(is_counted ? 0 : steps); });
    std::uint64_t steps_per_box = steps_per_operation;
    for (const Term& term : conjuncts)
      steps_per_box += 8 * std::uint64_t{program_.terms[term].size};
    std::size_t count = 0;
    search.run([&](const Box& box) {
      std::size_t volume = 1;
      for (const Index number : ids_below(box.low().size())) {
        const auto length = static_cast<std::size_t>(box.length(number));
        volume = volume > limit_ / length ? limit_ + 1 : volume * length;
      }
      count += volume;
      require_room(count);
      budget_ += steps_per_box;
    });
    is_counted = true;
    if (count > 0) search.run([&](const Box& box) { add_box(box); });
  }

  void require_room(std::size_t count) const {
    if (count > limit_) refuse_states(program_.initial_text, limit_, "initial states");
  }

  void add_box(const Box& box) {
    std::vector<Int> values = box.low();
    std::vector<PackedWord> state(program_.variables.packing().width());
    const IdRange<> all = ids_below(values.size());
    do {
      for (const Index number : all) program_.variables.set(state.data(), number, values[number]);
      const Index known = found_.size();
      spend(found_.intern(state.data()) < known ? 1 : 0);
      require_room(found_.size());
    } while (box.advance(all, values));
  }

  [[nodiscard]] std::vector<PackedWord> sorted() const {
    const Packing& packing = program_.variables.packing();
    std::vector<Index> order(found_.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](Index a, Index b) {
      for (const Index number : ids_below(program_.variables.size())) {
        const PackedWord left = packing[number].get(found_[a]);
        const PackedWord right = packing[number].get(found_[b]);
        if (left != right) return left < right;
      }
      return false;
    });
    std::vector<PackedWord> states;
    for (const Index id : order)
      states.insert(states.end(), found_[id], found_[id] + packing.width());
    return states;
  }

  const Program& program_;
  std::size_t limit_;
  Monitor& monitor_;
  std::uint64_t budget_;
  std::uint64_t spent_ = 0;
  PackedTable found_;
};

/// Packed, and back to back.
inline std::vector<PackedWord> initial_states(const Program& program, std::size_t limit,
                                              Monitor& monitor) {
  if (!program.initial_condition) return program.initial_state;
  return InitialSearch(program, limit, monitor).states();
}

}  // namespace cpa::detail::language
