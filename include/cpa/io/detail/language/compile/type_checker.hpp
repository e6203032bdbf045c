#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/io/detail/common/text.hpp>
#include <cpa/io/detail/language/terms/term_builder.hpp>
#include <cpa/number/parse.hpp>

namespace cpa::detail::language {

inline std::string_view name_of(Type type) {
  if (type == Type::boolean) return "a bool";
  return type == Type::integer ? "an int" : "a double";
}

/// What an expression's names and operators need from the place where it stands.
class Names {
 public:
  Names() = default;
  Names(const Names&) = delete;
  Names& operator=(const Names&) = delete;

  /// The term for a constant, formula, variable or label.
  virtual Term term_of(const Expression& name) = 0;
  /// The name after module renaming.
  [[nodiscard]] virtual std::string_view renamed(Span name) const = 0;

 protected:
  ~Names() = default;
};

/// Checks the types of an expression, and makes its term.
class TypeChecker {
 public:
  /// `depth` is shared with the checkers of the definitions that `names` looks into.
  TypeChecker(Terms& terms, Names& names, unsigned& depth)
      : builder_(terms), names_(names), depth_(depth) {}

  Term term(const Expression& expression) {
    const Nesting nesting(depth_, expression.text);
    switch (expression.kind) {
      case Kind::name:
      case Kind::label:
        return names_.term_of(expression);
      case Kind::call:
        return call(expression);
      case Kind::minus:
        return builder_.negative(number(expression.operands[0], expression.word), expression.text);
      case Kind::negation:
        return negated(condition(expression.operands[0], expression.word), expression.text);
      case Kind::chain:
        return chain(expression);
      case Kind::cases:
        return cases(expression);
      default:
        return literal(expression);
    }
  }

  /// An int passes for a real, and stays an int. `role` is the expression's, as in "a guard".
  Term term(const Expression& expression, Type type, std::string_view role) {
    const Term result = term(expression);
    if (!passes_for(result.type, type)) refuse(expression, result.type, type, role);
    return result;
  }

 private:
  using Kind = Expression::Kind;

  static bool passes_for(Type found, Type wanted) {
    return found == wanted || (found == Type::integer && wanted == Type::real);
  }
  static Type joined(Type a, Type b) { return std::max(a, b); }

  [[noreturn]] static void refuse(const Expression& expression, Type found, Type wanted,
                                  std::string_view role) {
    const bool divides =
        found == Type::real && wanted == Type::integer && expression.text.find('/') != not_found;
    fail(expression.text, "type error: ", role, " must be ",
         wanted == Type::real ? "a number" : name_of(wanted), ", but ", shown(expression.text),
         " is ", name_of(found), divides ? " (/ always gives one; floor rounds it)" : "");
  }

  Term operand(const Expression& expression, Type type, Span owner) {
    const Term result = term(expression);
    if (!passes_for(result.type, type)) {
      refuse(expression, result.type, type, "an operand of " + shown(owner));
    }
    return result;
  }
  Term number(const Expression& expression, Span owner) {
    return operand(expression, Type::real, owner);
  }
  Term condition(const Expression& expression, Span owner) {
    return operand(expression, Type::boolean, owner);
  }
  Term negated(const Term& condition, Span text) {
    return builder_.make(Op::negation, Type::boolean, {condition}, text);
  }

  Term literal(const Expression& literal) {
    const Span text = literal.text;
    if (literal.kind == Kind::boolean) {
      return builder_.constant(Type::boolean, text == "true" ? 1 : 0, text);
    }
    Rational value;
    try {
      value = limited(parse_rational(text));
    } catch (const InvalidArgument& error) {
      fail(text, error.what());
    }
    if (literal.kind == Kind::decimal) return builder_.constant(Type::real, value, text);
    if (value > greatest_int) {
      fail(text, shown(text), " overflows the 32 bits of an int; with .0 it is a double");
    }
    return builder_.constant(Type::integer, value, text);
  }

  Term chain(const Expression& chain) {
    const bool is_logical = chain.level <= Level::conjunction;
    std::vector<Term> operands;
    for (const Expression& next : chain.operands) {
      const Span owner = chain.operands[std::max<std::size_t>(operands.size(), 1)].joiner;
      operands.push_back(chain.level == Level::equality
                             ? term(next)
                             : operand(next, is_logical ? Type::boolean : Type::real, owner));
    }
    switch (chain.level) {
      case Level::implication:  // a => b => c is !a | !b | c
        for (std::size_t i = 0; i + 1 < operands.size(); ++i) {
          operands[i] = negated(operands[i], chain.text);
        }
        [[fallthrough]];
      case Level::disjunction:
        return builder_.junction(Op::any, std::move(operands), chain.text);
      case Level::conjunction:
        return builder_.junction(Op::all, std::move(operands), chain.text);
      case Level::sum:
      case Level::product:
        return arithmetic(chain, operands);
      case Level::power:
        for (; operands.size() > 1; operands.pop_back()) {
          Term& base = operands[operands.size() - 2];
          base = power(base, operands.back(), chain.text);
        }
        return operands.front();
      default:
        return comparisons(chain, operands);
    }
  }

  Term power(const Term& base, const Term& exponent, Span text) {
    return builder_.make(Op::power, joined(base.type, exponent.type), {base, exponent}, text);
  }

  /// From the left, in ints up to the first real or division, since ints can overflow.
  Term arithmetic(const Expression& chain, const std::vector<Term>& operands) {
    const Op op = chain.level == Level::sum ? Op::sum : Op::product;
    std::vector<Term> run{operands.front()};
    Type type = run.front().type;
    for (std::size_t i = 1; i < operands.size(); ++i) {
      Term next = operands[i];
      const Span joiner = chain.operands[i].joiner;
      if (joiner == "-") next = builder_.make(Op::opposite, next.type, {next}, chain.text);
      if (joiner == "/") next = builder_.make(Op::reciprocal, Type::real, {next}, chain.text);
      if (type == Type::integer && next.type == Type::real && run.size() > 1) {
        run = {builder_.make(op, type, run, chain.text)};
      }
      type = joined(type, next.type);
      run.push_back(next);
    }
    return builder_.make(op, type, run, chain.text);
  }

  Term comparisons(const Expression& chain, const std::vector<Term>& operands) {
    Term left = operands.front();
    for (std::size_t i = 1; i < operands.size(); ++i) {
      Term right = operands[i];
      const Span joiner = chain.operands[i].joiner;
      if ((left.type == Type::boolean) != (right.type == Type::boolean)) {
        fail(joiner, "type error: ", shown(joiner), " cannot compare ", name_of(left.type),
             " with ", name_of(right.type), " in ", shown(chain.text));
      }
      Op op = joiner == "!=" ? Op::unequal : Op::equal;
      if (chain.level == Level::order) op = joiner.size() == 1 ? Op::less : Op::at_most;
      if (joiner[0] == '>') std::swap(left, right);
      left = builder_.comparison(op, left, right, chain.text);
    }
    return left;
  }

  Term cases(const Expression& cases) {
    std::vector<Term> operands;
    std::optional<Type> type;
    for (const Expression& next : cases.operands) {
      if (operands.size() % 2 == 0 && &next != &cases.operands.back()) {
        operands.push_back(term(next, Type::boolean, "the condition of '?'"));
        continue;
      }
      operands.push_back(term(next));
      const Type its_type = operands.back().type;
      if (type && (type == Type::boolean) != (its_type == Type::boolean)) {
        fail(next.text, "type error: one value of '?' is ", name_of(*type), ", but ",
             shown(next.text), " is ", name_of(its_type));
      }
      type = joined(type.value_or(its_type), its_type);
    }
    return builder_.cases(*type, operands, cases.text);
  }

  Term call(const Expression& call) {
    const std::string_view name = names_.renamed(call.word);
    const bool is_rounding = name == "floor" || name == "ceil" || name == "round";
    const bool is_binary = name == "pow" || name == "mod" || name == "log";
    if (!is_rounding && !is_binary && name != "min" && name != "max") {
      fail(call.word, "unknown function ", shown(name),
           "; the functions are: min, max, floor, ceil, round, pow, mod, log");
    }
    const std::size_t count = call.operands.size();
    if ((is_rounding && count != 1) || (is_binary && count != 2)) {
      fail(call.word, shown(name), " takes ", is_binary ? "2 arguments" : "1 argument", ", not ",
           std::to_string(count));
    }
    std::vector<Term> arguments;
    Type type = Type::integer;
    for (const Expression& next : call.operands) {
      arguments.push_back(operand(next, name == "mod" ? Type::integer : Type::real, name));
      type = joined(type, arguments.back().type);
    }
    if (is_rounding) return rounded(name, arguments[0], call.text);
    if (name == "pow") return power(arguments[0], arguments[1], call.text);
    if (name == "mod") return builder_.make(Op::modulo, type, arguments, call.text);
    if (name == "log") return builder_.make(Op::logarithm, Type::real, arguments, call.text);
    if (count == 1) return arguments[0];
    return builder_.make(name == "min" ? Op::minimum : Op::maximum, type, arguments, call.text);
  }

  Term rounded(std::string_view function, Term number, Span text) {
    if (function == "round" && number.type == Type::real) {
      const Term half = builder_.constant(Type::real, Rational(1, 2), text);
      number = builder_.make(Op::sum, Type::real, {number, half}, text);
    }
    return builder_.rounded(number, function == "ceil", text);
  }

  TermBuilder builder_;
  Names& names_;
  unsigned& depth_;
};

}  // namespace cpa::detail::language
