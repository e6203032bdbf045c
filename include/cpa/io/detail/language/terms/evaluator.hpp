#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include <cpa/io/detail/common/text.hpp>
#include <cpa/io/detail/language/terms/term.hpp>

namespace cpa::detail::language {

/// Evaluates terms in a state, exactly. An error is a `Fault` that quotes the term at fault.
class Evaluator {
 public:
  /// `values` has one for each variable, and may change between evaluations.
  Evaluator(const Terms& terms, const Int* values) : terms_(terms), values_(values) {}

  /// Of an int or bool term. Most are leaves, which cost no call.
  [[nodiscard, gnu::always_inline]] std::int64_t integer(const Term& term) const {
    if (term.is_test) return term.passing.contains(values_[term.value]) ? 1 : 0;
    if (term.op == Op::variable) return values_[term.value];
    return term.op == Op::constant ? term.value : operation(term);
  }

  [[nodiscard, gnu::always_inline]] bool holds(const Term& term) const {
    return integer(term) != 0;
  }

  /// Of an int or real term.
  [[nodiscard]] Rational real(const Term& term) const {
    if (term.type != Type::real) return integer(term);
    if (term.op == Op::fraction) return terms_[term].bounds.low;
    if (term.op == Op::cases) return real(chosen_case(term));
    const std::span<const Term> operands = terms_.operands(term);
    Rational result = real(operands.front());
    if (term.op == Op::opposite) return -result;
    if (term.op == Op::reciprocal) return blaming(term, [&] { return 1 / result; });
    for (const Term& operand : operands.subspan(1)) {
      const Rational next = real(operand);
      result = blaming(term, [&] { return combined(term, result, next); });
    }
    return result;
  }

 private:
  template <class Compute>
  auto blaming(const Term& term, const Compute& compute) const -> decltype(compute()) {
    try {
      return compute();
    } catch (const InvalidArgument& error) {
      fail(terms_[term].text, error.what(), " in ", shown(terms_[term].text));
    }
  }

  static Rational combined(const Term& term, const Rational& a, const Rational& b) {
    if (term.op == Op::sum) return limited(a + b);
    if (term.op == Op::product) return limited(a * b);
    if (term.op == Op::minimum) return std::min(a, b);
    if (term.op == Op::maximum) return std::max(a, b);
    return apply_function(term.op, term.type, a, b);
  }

  [[nodiscard]] const Term& chosen_case(const Term& term) const {
    const std::span<const Term> operands = terms_.operands(term);
    for (std::size_t i = 0; i + 1 < operands.size(); i += 2) {
      if (holds(operands[i])) return operands[i + 1];
    }
    return operands.back();
  }

  template <class Step>
  [[nodiscard, gnu::always_inline]] std::int64_t fold(const Term& term, Step step) const {
    const std::span<const Term> operands = terms_.operands(term);
    std::int64_t result = integer(operands.front());
    for (const Term& operand : operands.subspan(1)) {
      result = step(result, integer(operand));
      if (result != static_cast<Int>(result)) report_overflow(term);
    }
    return result;
  }

  [[noreturn, gnu::noinline]] void report_overflow(const Term& term) const {
    blaming(term, refuse_overflow);
    __builtin_unreachable();
  }

  [[nodiscard, gnu::noinline]] std::int64_t operation(const Term& term) const {
    using Wide = std::int64_t;
    const std::span<const Term> operands = terms_.operands(term);
    switch (term.op) {
      case Op::opposite:
        return -integer(operands[0]);
      case Op::sum:
        return fold(term, [](Wide a, Wide b) { return a + b; });
      case Op::product:
        return fold(term, [](Wide a, Wide b) { return a * b; });
      case Op::minimum:
        return fold(term, [](Wide a, Wide b) { return std::min(a, b); });
      case Op::maximum:
        return fold(term, [](Wide a, Wide b) { return std::max(a, b); });
      case Op::equal:
        return Wide{integer(operands[0]) == integer(operands[1])};
      case Op::unequal:
        return Wide{integer(operands[0]) != integer(operands[1])};
      case Op::less:
        return Wide{integer(operands[0]) < integer(operands[1])};
      case Op::at_most:
        return Wide{integer(operands[0]) <= integer(operands[1])};
      case Op::negation:
        return 1 - integer(operands[0]);
      case Op::all:
        for (const Term& operand : operands) {
          if (!holds(operand)) return 0;
        }
        return 1;
      case Op::any:
        for (const Term& operand : operands) {
          if (holds(operand)) return 1;
        }
        return 0;
      case Op::cases:
        return integer(chosen_case(term));
      default:
        return function(term);
    }
  }

  // Apart, so that `operation` needs no room for fractions.
  [[nodiscard, gnu::noinline]] std::int64_t function(const Term& term) const {
    const std::span<const Term> operands = terms_.operands(term);
    if (term.op == Op::modulo || term.op == Op::power) {
      const auto a = static_cast<Int>(integer(operands[0]));
      const auto b = static_cast<Int>(integer(operands[1]));
      return blaming(term, [&] { return term.op == Op::modulo ? modulo(a, b) : int_power(a, b); });
    }
    const Rational a = real(operands[0]);
    if (term.op == Op::sign) return a.sign();
    if (term.op == Op::floor) return blaming(term, [&] { return to_int(a.floor()); });
    const Rational b = real(operands[1]);
    return blaming(term, [&] { return to_int(apply_function(term.op, term.type, a, b)); });
  }

  const Terms& terms_;
  const Int* values_;
};

}  // namespace cpa::detail::language
