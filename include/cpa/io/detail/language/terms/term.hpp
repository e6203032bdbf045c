#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include <cpa/io/detail/language/syntax/tree.hpp>
#include <cpa/io/detail/language/terms/arithmetic.hpp>
#include <cpa/support/id_table.hpp>

namespace cpa::detail::language {

/// The few operations that all of the language's come down to. A bool is the int 0 or 1.
enum class Op : unsigned char {
  constant,  ///< an int or bool: `value` itself
  fraction,  ///< a real constant: its bounds
  variable,  ///< number `value`
  opposite,  ///< unary minus, which leaves the check for overflow to the sum that holds it
  reciprocal,
  sum,  ///< this and the next three take any number of operands, from the left
  product,
  minimum,
  maximum,
  power,
  modulo,
  logarithm,
  floor_of_logarithm,
  ceiling_of_logarithm,
  floor,
  sign,
  equal,  ///< this and the next three compare ints; reals go through `sign`
  unequal,
  less,
  at_most,
  negation,
  all,  ///< this and the next two evaluate no more operands than they need
  any,
  cases,  ///< condition, value, condition, value, ..., last value
};

/// The ints from `first` on, wrapping round from the greatest to the least. So its complement is
/// one too.
struct Arc {
  std::uint32_t first = 0;
  std::uint32_t length = 0;

  static Arc between(std::int64_t low, std::int64_t high) {
    return {static_cast<std::uint32_t>(low), static_cast<std::uint32_t>(high - low + 1)};
  }
  [[nodiscard]] Arc complement() const { return {first + length, 0U - length}; }
  [[nodiscard]] bool contains(Int value) const {
    return static_cast<std::uint32_t>(value) - first < length;
  }
};

/// A typed expression without names. It is a small value; its operands are in its `Terms`.
struct Term {
  Op op = Op::constant;
  Type type = Type::boolean;
  /// The term holds just if variable number `value` is among `passing`, so it needs no operands.
  bool is_test = false;
  Int value = 0;
  Arc passing{};
  Index first_operand = 0;
  Index operand_count = 0;
  Index id = 0;
};

/// Whenever a term has a value, that is within these.
struct Bounds {
  Rational low{};
  Rational high{};
  bool known = true;      ///< if not, the term is real and may have any value
  bool may_fail = false;  ///< evaluating it may be an error

  [[nodiscard]] bool is_point() const { return known && low == high; }
};

/// Stores terms. They share operands, so a formula is stored once however often it is used.
class Terms {
 public:
  /// Stands for the variable of a term that reads more than one.
  static constexpr Index several = no_index - 1;

  struct Facts {
    Span text;
    Bounds bounds;              ///< over all states
    Index variable = no_index;  ///< the one that it reads, or `no_index`, or `several`
    Index depth = 1;
    Index size = 1;  ///< as a tree, which bounds the work of evaluating it
  };

  Term add(Term term, std::span<const Term> operands, Facts facts) {
    term.first_operand = size_of(operands_);
    term.operand_count = size_of(operands);
    term.id = size_of(facts_);
    operands_.insert(operands_.end(), operands.begin(), operands.end());
    facts_.push_back(std::move(facts));
    return term;
  }

  /// Both are valid until the next `add`.
  [[nodiscard]] std::span<const Term> operands(const Term& term) const {
    return {operands_.data() + term.first_operand, term.operand_count};
  }
  [[nodiscard]] const Facts& operator[](const Term& term) const { return facts_[term.id]; }

 private:
  std::vector<Term> operands_;
  std::vector<Facts> facts_;
};

/// The operations that are too rare for a fast path, on the values of their two operands.
inline Rational apply_function(Op op, Type type, const Rational& a, const Rational& b) {
  if (op == Op::modulo) return modulo(to_int(a), to_int(b));
  if (op == Op::logarithm) return logarithm(a, b);
  if (op != Op::power) return rounded_logarithm(a, b, op == Op::ceiling_of_logarithm);
  return type == Type::real ? real_power(a, b) : int_power(to_int(a), to_int(b));
}

}  // namespace cpa::detail::language
