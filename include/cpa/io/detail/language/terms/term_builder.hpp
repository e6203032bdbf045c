#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <cpa/io/detail/language/terms/bounds.hpp>
#include <cpa/io/detail/language/terms/evaluator.hpp>
#include <cpa/io/detail/language/terms/sieve_builder.hpp>

namespace cpa::detail::language {

/// Makes terms from operands of the right types, and folds those that have one value and no error.
class TermBuilder {
 public:
  explicit TermBuilder(Terms& terms) : terms_(terms) {}

  Term constant(Type type, const Rational& value, Span text, bool has_decimal = false) {
    const Term term =
        type == Type::real ? Term{Op::fraction, type} : Term{.type = type, .value = to_int(value)};
    return terms_.add(term, {}, {.text = text, .bounds = point(value), .has_decimal = has_decimal});
  }

  Term variable(Type type, Index number, Int low, Int high, Span text) {
    return terms_.add({Op::variable, type, type == Type::boolean, static_cast<Int>(number), {1, 1}},
                      {}, {text, {low, high}, number});
  }

  Term make(Op op, Type type, std::span<const Term> operands, Span text) {
    Terms::Facts facts{text, {}};
    std::vector<Bounds> bounds;
    bounds.reserve(operands.size());
    std::size_t size = 1;
    for (const Term& operand : operands) {
      const Terms::Facts& known = terms_[operand];
      bounds.push_back(known.bounds);
      facts.depth = std::max(facts.depth, known.depth + 1);
      size += known.size;
      facts.has_decimal = facts.has_decimal || known.has_decimal;
      if (known.variable == no_index || known.variable == facts.variable) continue;
      facts.variable = facts.variable == no_index ? known.variable : Terms::several;
    }
    facts.bounds = bounds_of(op, type, bounds);
    const Bounds& range = facts.bounds;
    if (range.is_point() && !range.may_fail && (type == Type::real || range.low <= greatest_int)) {
      return constant(type, range.low, text, facts.has_decimal);
    }
    if (size > size_limit + terms_.size() + operands.size()) {
      fail(text, "writing out the formulas here adds more than the limit of ",
           std::to_string(size_limit), " operations; let fewer of them use another one twice");
    }
    facts.size = static_cast<Index>(size);
    Term term = as_test({op, type}, operands);
    if (op == Op::sum || op >= Op::all) term.value = add_sieve(op, operands);
    term = terms_.add(term, operands, std::move(facts));
    if (op >= Op::floor_of_logarithm && op <= Op::order) term = folded(term);
    return terms_[term].depth < nesting_limit ? term : checkpoint(term);
  }
  Term make(Op op, Type type, std::initializer_list<Term> operands, Span text) {
    return make(op, type, std::span(operands.begin(), operands.size()), text);
  }

  /// The same number as a real.
  Term widened(const Term& number, Span text) {
    if (number.type == Type::real) return number;
    return make(Op::sum, Type::real, {number, constant(Type::real, 0, text)}, text);
  }

  Term negative(const Term& number, Span text) {
    const Term opposite = make(Op::opposite, number.type, {number}, text);
    return make(Op::sum, number.type, {constant(number.type, 0, text), opposite}, text);
  }

  /// floor, or with `upwards` ceil. That of a logarithm needs only a few powers.
  Term rounded(const Term& number, bool upwards, Span text) {
    if (number.type == Type::integer) return number;
    if (number.op == Op::logarithm) {
      const auto operands = terms_.operands(number);
      return make(upwards ? Op::ceiling_of_logarithm : Op::floor_of_logarithm, Type::integer,
                  {operands[0], operands[1]}, text);
    }
    if (!upwards) return make(Op::floor, Type::integer, {number}, text);
    return negative(rounded(make(Op::opposite, Type::real, {number}, text), false, text), text);
  }

  Term comparison(Op op, const Term& left, const Term& right, Span text) {
    if (left.type != Type::real && right.type != Type::real) {
      return make(op, Type::boolean, {left, right}, text);
    }
    return comparison(op, make(Op::order, Type::integer, {left, right}, text),
                      constant(Type::integer, 0, text), text);
  }

  /// `all` or `any`, without the operands that make no difference.
  Term junction(Op op, std::vector<Term> operands, Span text) {
    const Int neutral = op == Op::all ? 1 : 0;
    std::erase_if(operands,
                  [&](const Term& t) { return t.op == Op::constant && t.value == neutral; });
    return operands.size() == 1 ? operands.front() : make(op, Type::boolean, operands, text);
  }

  /// Without the cases that constants rule out.
  Term cases(Type type, std::span<const Term> operands, Span text) {
    std::vector<Term> open;
    for (; operands.size() > 1; operands = operands.subspan(2)) {
      if (operands[0].op != Op::constant) {
        open.insert(open.end(), {operands[0], operands[1]});
      } else if (operands[0].value != 0) {
        operands = operands.subspan(1);
        break;
      }
    }
    if (open.empty()) return type == Type::real ? widened(operands[0], text) : operands[0];
    open.push_back(operands[0]);
    return make(Op::cases, type, open, text);
  }

 private:
  /// An int from constant reals, which may be irrational and so have no `Bounds`.
  Term folded(const Term& term) {
    if (terms_[term].variable != no_index) return term;
    try {
      return constant(term.type, Evaluator(terms_, nullptr).integer(term), terms_[term].text);
    } catch (const Fault&) {
      return term;  // an error only if the value is needed
    }
  }

  Term checkpoint(const Term& deep) {
    std::vector<Term> inner;
    terms_.walk(deep, [&](const Term& part) {
      if (part.op == Op::checkpoint) inner.push_back(part);
      return part.op != Op::checkpoint;
    });
    const auto number = static_cast<Int>(terms_.inner_checkpoints.size());
    terms_.inner_checkpoints.push_back(std::move(inner));
    Terms::Facts facts = terms_[deep];
    facts.depth = 1;
    return terms_.add({Op::checkpoint, deep.type, false, number}, {&deep, 1}, std::move(facts));
  }

  /// The condition of `c ? v : 0`; of any other summand, true.
  Term when_it_counts(const Term& summand) {
    if (summand.op == Op::cases && summand.operand_count == 3) {
      const Term& other = terms_.operands(summand)[2];
      if (other.op <= Op::fraction && terms_[other].bounds.low == 0) {
        return terms_.operands(summand)[0];
      }
    }
    return constant(Type::boolean, 1, terms_[summand].text);
  }

  /// The `value` of a junction, sum or table.
  Int add_sieve(Op op, std::span<const Term> operands) {
    using Seeking = SieveBuilder::Seeking;
    constexpr std::size_t least_conditions = 32;
    const std::size_t stride = op == Op::cases ? 2 : 1;
    if (operands.size() / stride < least_conditions) return 0;
    std::vector<Term> conditions;
    for (std::size_t i = 0; i + stride <= operands.size(); i += stride) {
      conditions.push_back(op == Op::sum ? when_it_counts(operands[i]) : operands[i]);
    }
    const Seeking first = op == Op::all ? Seeking::first_false : Seeking::first_true;
    Sieve sieve = SieveBuilder(terms_, op == Op::sum ? Seeking::all_true : first).build(conditions);
    if (sieve.largest_leaf > conditions.size() / 4) return 0;
    terms_.sieves.push_back(std::move(sieve));
    return static_cast<Int>(terms_.sieves.size());
  }

  /// Marks the comparison of a variable with a constant, or its negation. Its arc is neither empty
  /// nor full, since then the term would have been folded.
  static Term as_test(const Term& term, std::span<const Term> operands) {
    const auto test = [&](const Term& subject, Arc passing) {
      return Term{term.op, term.type, true, subject.value, passing};
    };
    const Term& left = operands.front();
    const Term& right = operands.back();
    if (term.op == Op::negation && left.is_test) return test(left, left.passing.complement());
    if (term.op < Op::equal || term.op > Op::at_most) return term;
    const bool is_left = left.op == Op::variable && right.op == Op::constant;
    if (!is_left && !(left.op == Op::constant && right.op == Op::variable)) return term;
    const Term& variable = is_left ? left : right;
    const std::int64_t bound = is_left ? right.value : left.value;
    const int gap = term.op == Op::less ? 1 : 0;
    if (term.op == Op::equal) return test(variable, Arc::between(bound, bound));
    if (term.op == Op::unequal) return test(variable, Arc::between(bound, bound).complement());
    return test(variable, is_left ? Arc::between(least_int, bound - gap)
                                  : Arc::between(bound + gap, greatest_int));
  }

  /// Sixty formulas that each use the last one twice would take for ever to evaluate.
  static constexpr std::size_t size_limit = 4'000'000;

  Terms& terms_;
};

}  // namespace cpa::detail::language
