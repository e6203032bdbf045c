#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include <cpa/io/detail/language/compile/program.hpp>
#include <cpa/io/detail/language/terms/bounds.hpp>

namespace cpa::detail::language {

/// A range for each variable. It narrows to what conditions allow, and goes back on request.
class Box {
 public:
  using Wide = std::int64_t;
  struct Range {
    Wide low;
    Wide high;
  };

  explicit Box(const Program& program) : terms_(program.terms) {
    for (const Index number : ids_below(program.variables.size())) {
      low_.push_back(program.variables[number].low);
      high_.push_back(program.variables[number].high);
    }
  }

  [[nodiscard]] const std::vector<Int>& low() const { return low_; }
  [[nodiscard]] const std::vector<Int>& high() const { return high_; }
  /// The number of values of a variable.
  [[nodiscard]] Wide length(Index number) const { return Wide{high_[number]} - low_[number] + 1; }

  /// Counts on through the box in some variables. After the last valuation it gives false.
  template <class Numbers>
  bool advance(const Numbers& variables, std::vector<Int>& values) const {
    for (std::size_t i = variables.size(); i-- > 0;) {
      const Index number = variables[i];
      const bool has_next = values[number] < high_[number];
      values[number] = has_next ? values[number] + 1 : low_[number];
      if (has_next) return true;
    }
    return false;
  }

  [[nodiscard]] std::size_t mark() const { return trail_.size(); }
  void go_back(std::size_t mark) {
    for (; trail_.size() > mark; trail_.pop_back()) {
      low_[trail_.back().variable] = trail_.back().low;
      high_[trail_.back().variable] = trail_.back().high;
    }
    shrunk.clear();
  }

  /// This and `require` give false if nothing is left.
  bool narrow(Index number, Range wanted) {
    const Wide low = std::max<Wide>(wanted.low, low_[number]);
    const Wide high = std::min<Wide>(wanted.high, high_[number]);
    if (low > high) return false;
    if (high - low + 1 == length(number)) return true;
    if (2 * (high - low) < length(number)) shrunk.push_back(number);
    trail_.push_back({number, low_[number], high_[number]});
    low_[number] = static_cast<Int>(low);
    high_[number] = static_cast<Int>(high);
    return true;
  }

  Bounds bounds(const Term& term) {
    ++steps;
    if (term.op == Op::variable) {
      const auto number = static_cast<Index>(term.value);
      return {low_[number], high_[number]};
    }
    if (term.operand_count == 0 || term.op == Op::checkpoint) return terms_[term].bounds;
    const std::size_t first = stack_.size();
    for (const Term& operand : terms_.operands(term)) stack_.push_back(bounds(operand));
    Bounds result = bounds_of(term.op, term.type, std::span(stack_).subspan(first));
    stack_.resize(first);
    return result;
  }

  /// Cuts off some of the valuations in which an int or bool term has no value in `wanted`.
  bool require(const Term& term, Range wanted) {
    const std::span<const Term> operands = terms_.operands(term);
    const bool is_true = wanted.low > 0;
    const bool is_false = wanted.high < 1;
    if (term.op == Op::variable) return narrow(static_cast<Index>(term.value), wanted);
    if (term.op == Op::opposite) return require(operands[0], {-wanted.high, -wanted.low});
    if (term.op == Op::negation) return require(operands[0], {1 - wanted.high, 1 - wanted.low});
    if (term.op == Op::sum) return require_sum(operands, wanted);
    if ((term.op == Op::all && is_true) || (term.op == Op::any && is_false)) {
      return std::all_of(operands.begin(), operands.end(),
                         [&](const Term& operand) { return require(operand, wanted); });
    }
    if (term.op < Op::equal || term.op > Op::at_most || is_true == is_false) return true;
    if (term.op >= Op::less) {
      const int gap = (term.op == Op::less) == is_true ? 1 : 0;
      return require_order(operands[is_true ? 0 : 1], operands[is_true ? 1 : 0], gap);
    }
    if ((term.op == Op::equal) != is_true) return true;
    return require(operands[0], range(operands[1])) && require(operands[1], range(operands[0]));
  }

  /// The variables that have lost about half of their values or more. Smaller losses could go on
  /// for very long, as in `x<y & y<x`.
  std::vector<Index> shrunk;
  /// The operations that `bounds` has looked at.
  std::uint64_t steps = 0;

 private:
  struct Before {
    Index variable;
    Int low;
    Int high;
  };

  Range range(const Term& term) {
    const Bounds its = bounds(term);
    return {static_cast<Wide>(its.low.to_double()), static_cast<Wide>(its.high.to_double())};
  }

  /// a + gap <= b
  bool require_order(const Term& a, const Term& b, int gap) {
    return require(a, {least_int, range(b).high - gap}) &&
           require(b, {range(a).low + gap, greatest_int});
  }

  bool require_sum(std::span<const Term> operands, Range wanted) {
    std::vector<Range> parts;
    Range total{0, 0};
    for (const Term& operand : operands) {
      parts.push_back(range(operand));
      total = {total.low + parts.back().low, total.high + parts.back().high};
    }
    for (const Index i : ids_below(parts.size())) {
      const Range left{wanted.low - (total.high - parts[i].high),
                       wanted.high - (total.low - parts[i].low)};
      const bool is_news = left.low > parts[i].low || left.high < parts[i].high;
      if (is_news && !require(operands[i], left)) return false;
    }
    return true;
  }

  const Terms& terms_;
  std::vector<Int> low_;
  std::vector<Int> high_;
  std::vector<Before> trail_;
  std::vector<Bounds> stack_;
};

}  // namespace cpa::detail::language
