#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <map>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/io/detail/common/text.hpp>
#include <cpa/io/detail/language/terms/reals.hpp>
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

  struct Amount {
    Rational value;
    bool is_rounded = false;  ///< to the nearest double, since it is no fraction
  };

  /// Of an int or real term that must be finite. `role` is its own, as in "a reward".
  [[nodiscard]] Amount amount(const Term& term, std::string_view role) const {
    Real number = finite(term, role);
    if (number.is_fraction()) return {std::move(number.value)};
    return blaming(term, [&]() -> Amount {
      if (auto exact = reals_.as_fraction(number.recipe)) return {std::move(*exact)};
      return {reals_.rounded(number.recipe), true};
    });
  }

  /// The term itself, or else the case of it that applies.
  [[nodiscard]] Term source(const Term& term) const {
    return term.op == Op::cases ? source(chosen_case(term)) : term;
  }

  /// Frees memory. Call it now and then, between evaluations.
  void tidy() { reals_.tidy(); }

 private:
  template <class Compute>
  auto blaming(const Term& term, const Compute& compute) const -> decltype(compute()) {
    try {
      return compute();
    } catch (const InvalidArgument& error) {
      fail(terms_[term].text, error.what(), " in ", shown(terms_[term].text));
    }
  }

  [[nodiscard]] Real real(const Term& term) const {
    if (term.type != Type::real) return {integer(term)};
    if (term.op == Op::fraction) return {terms_[term].bounds.low};
    if (term.op == Op::cases) return real(chosen_case(term));
    if (term.op == Op::checkpoint) return at_checkpoint(term);
    if (term.op == Op::sum && term.value != 0) return sifted_sum(term);
    const std::span<const Term> operands = terms_.operands(term);
    Real result = real(operands.front());
    if (operands.size() == 1) {
      return blaming(term, [&] {
        return term.op == Op::opposite ? reals_.opposite(result) : reals_.reciprocal(result);
      });
    }
    for (const Term& operand : operands.subspan(1)) {
      const Real next = real(operand);
      result = blaming(term, [&] { return combined(term.op, result, next); });
    }
    return result;
  }

  [[nodiscard]] Real combined(Op op, const Real& a, const Real& b) const {
    if (op == Op::sum) return reals_.sum(a, b);
    if (op == Op::product) return reals_.product(a, b);
    if (op == Op::minimum || op == Op::maximum) return reals_.extreme(a, b, op == Op::maximum);
    return op == Op::power ? reals_.power(a, b) : reals_.logarithm(a, b);
  }

  [[nodiscard]] Real finite(const Term& term, std::string_view role) const {
    Real number = real(term);
    if (!number.is_finite()) refuse_infinite(term, number, role);
    return number;
  }

  /// Blames the operation in which the trouble starts.
  [[noreturn, gnu::noinline]] void refuse_infinite(const Term& whole, const Real& number,
                                                   std::string_view role) const {
    Term term = source(whole);
    while (term.op != Op::checkpoint) {
      const std::span<const Term> operands = terms_.operands(term);
      const auto inner = std::find_if(operands.begin(), operands.end(),
                                      [&](const Term& part) { return !real(part).is_finite(); });
      if (inner == operands.end()) break;
      term = source(*inner);
    }
    fail(terms_[term].text, role, " must be finite, but ",
         term.op == Op::reciprocal ? "a division by zero in " : "", shown(terms_[term].text),
         " makes it ", number.is_nan() ? "NaN" : "infinite",
         " (rule that case out with a guard or with '?')");
  }

  /// The first candidate of a term's sieve that `is_wanted`, or `no_index`.
  template <class IsWanted>
  [[gnu::noinline]] Index find_candidate(const Term& term, const IsWanted& is_wanted) const {
    const std::size_t start = candidates_.size();
    terms_.sieves[static_cast<Index>(term.value - 1)].sift(
        [&](const Term& subject) { return integer(subject); }, candidates_);
    Index found = no_index;
    for (std::size_t i = start; i < candidates_.size() && found == no_index; ++i) {
      if (is_wanted(Index{candidates_[i]})) found = candidates_[i];
    }
    candidates_.resize(start);
    return found;
  }

  /// Whether an operand of a junction with a sieve has this value.
  [[nodiscard]] bool has_operand(const Term& term, bool value) const {
    const auto has_value = [&](Index i) { return holds(terms_.operands(term)[i]) == value; };
    return find_candidate(term, has_value) != no_index;
  }

  /// The summands that the sieve leaves out are 0.
  [[nodiscard, gnu::noinline]] Real sifted_sum(const Term& term) const {
    Real total;
    find_candidate(term, [&](Index i) {
      const Real next = real(terms_.operands(term)[i]);
      total = blaming(term, [&] { return reals_.sum(total, next); });
      if (term.type == Type::integer) blaming(term, [&] { return to_int(total.value); });
      return false;
    });
    return total;
  }

  [[nodiscard]] const Term& chosen_case(const Term& term) const {
    const std::span<const Term> operands = terms_.operands(term);
    if (term.value != 0) {
      const std::size_t found =
          find_candidate(term, [&](std::size_t i) { return holds(operands[2 * i]); });
      return found == no_index ? operands.back() : operands[2 * found + 1];
    }
    for (std::size_t i = 0; i + 1 < operands.size(); i += 2) {
      if (holds(operands[i])) return operands[i + 1];
    }
    return operands.back();
  }

  /// The checkpoints within this one are evaluated first, from the inside, so that no recursion
  /// passes more than one. Their errors wait until their values are needed.
  [[nodiscard, gnu::noinline]] Real at_checkpoint(const Term& term) const {
    const bool is_outermost = checkpoints_.empty();
    if (is_outermost) evaluate_checkpoints(term);
    const Outcome outcome = checkpoints_.at(term.value);
    if (is_outermost) checkpoints_.clear();
    if (outcome.fault) std::rethrow_exception(outcome.fault);
    return outcome.value;
  }

  void evaluate_checkpoints(const Term& outermost) const {
    std::map<Int, const Term*> needed;  // inner ones have lower numbers
    for (std::vector<const Term*> waiting{&outermost}; !waiting.empty();) {
      const Term* const next = waiting.back();
      waiting.pop_back();
      if (!needed.emplace(next->value, next).second) continue;
      for (const Term& inner : terms_.inner_checkpoints[static_cast<Index>(next->value)]) {
        waiting.push_back(&inner);
      }
    }
    for (const auto& [number, term] : needed) {
      Outcome& outcome = checkpoints_[number];
      try {
        outcome.value = real(terms_.operands(*term).front());
      } catch (const Fault&) {
        outcome.fault = std::current_exception();
      }
    }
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
        if (term.value != 0) return function(term);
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
        if (term.value != 0) return Wide{!has_operand(term, false)};
        for (const Term& operand : operands) {
          if (!holds(operand)) return 0;
        }
        return 1;
      case Op::any:
        if (term.value != 0) return Wide{has_operand(term, true)};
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
    if (term.op == Op::checkpoint) {
      return static_cast<std::int64_t>(at_checkpoint(term).value.to_double());
    }
    if (term.op == Op::sum) return to_int(sifted_sum(term).value);
    if (term.op == Op::floor) {
      const Real number = finite(operands[0], rounded_role);
      return blaming(term, [&] { return to_int(reals_.floor(number)); });
    }
    const Real a = real(operands[0]);
    const Real b = real(operands[1]);
    if (term.op == Op::order) return blaming(term, [&] { return reals_.order(a, b); });
    return blaming(term, [&] { return whole_logarithm(term, a, b); });
  }

  [[nodiscard]] Int whole_logarithm(const Term& term, const Real& x, const Real& base) const {
    const bool upwards = term.op == Op::ceiling_of_logarithm;
    if (x.is_fraction() && base.is_fraction() && has_logarithm(x.value, base.value)) {
      return rounded_logarithm(x.value, base.value, upwards);
    }
    const Real number = reals_.logarithm(x, base);
    if (!number.is_finite()) refuse_infinite(term, number, rounded_role);
    return to_int(upwards ? -reals_.floor(reals_.opposite(number)) : reals_.floor(number));
  }

  static constexpr std::string_view rounded_role = "a number that is rounded to an int";

  struct Outcome {
    Real value;
    std::exception_ptr fault;
  };

  const Terms& terms_;
  const Int* values_;
  mutable Reals reals_;
  mutable std::vector<Index> candidates_;       // a stack, since sieves nest
  mutable std::map<Int, Outcome> checkpoints_;  // while the outermost one is evaluated
};

}  // namespace cpa::detail::language
