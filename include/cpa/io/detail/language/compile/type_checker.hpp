#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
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
  TypeChecker(Terms& terms, Names& names) : builder_(terms), names_(names) {}

  Term term(const Expression& root) {
    struct Open {
      const Expression* expression;
      std::size_t first;  // of its operands in `done`
    };
    std::vector<Term> done;
    for (std::vector<Open> open{{&root, 0}}; !open.empty();) {
      const auto [expression, first] = open.back();
      if (const std::size_t count = done.size() - first; count < expression->operands.size()) {
        open.push_back({&expression->operands[count], done.size()});
        continue;
      }
      const Term result = operation(*expression, std::span(done).subspan(first));
      done.resize(first);
      done.push_back(result);
      open.pop_back();
    }
    return done.front();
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

  static void require(const Expression& whole, std::span<const Term> operands, std::size_t i,
                      Type type, Span owner) {
    if (passes_for(operands[i].type, type)) return;
    refuse(whole.operands[i], operands[i].type, type, "an operand of " + shown(owner));
  }

  /// `operands` are the terms of the expression's, and may be overwritten.
  Term operation(const Expression& expression, std::span<Term> operands) {
    switch (expression.kind) {
      case Kind::name:
      case Kind::label:
        return names_.term_of(expression);
      case Kind::call:
        return call(expression, operands);
      case Kind::minus:
        require(expression, operands, 0, Type::real, expression.word);
        return builder_.negative(operands[0], expression.text);
      case Kind::negation:
        require(expression, operands, 0, Type::boolean, expression.word);
        return negated(operands[0], expression.text);
      case Kind::chain:
        return chain(expression, operands);
      case Kind::cases:
        return cases(expression, operands);
      default:
        return literal(expression);
    }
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
    if (literal.kind == Kind::decimal) return builder_.constant(Type::real, value, text, true);
    if (value > greatest_int) {
      fail(text, shown(text), " overflows the 32 bits of an int; with .0 it is a double");
    }
    return builder_.constant(Type::integer, value, text);
  }

  Term chain(const Expression& chain, std::span<Term> operands) {
    for (std::size_t i = 0; i < operands.size() && chain.level != Level::equality; ++i) {
      const Span owner = chain.operands[std::max<std::size_t>(i, 1)].joiner;
      const Type number = owner == "%" ? Type::integer : Type::real;
      require(chain, operands, i, chain.level <= Level::conjunction ? Type::boolean : number,
              owner);
    }
    switch (chain.level) {
      case Level::implication:  // a => b => c is !a | !b | c
        for (std::size_t i = 0; i + 1 < operands.size(); ++i) {
          operands[i] = negated(operands[i], chain.text);
        }
        [[fallthrough]];
      case Level::disjunction:
        return builder_.junction(Op::any, {operands.begin(), operands.end()}, chain.text);
      case Level::conjunction:
        return builder_.junction(Op::all, {operands.begin(), operands.end()}, chain.text);
      case Level::sum:
      case Level::product:
        return arithmetic(chain, operands);
      case Level::power:
        return powers(chain, operands);
      default:
        return comparisons(chain, operands);
    }
  }

  /// A chain of `^`, or one `%`. No tool says how a longer chain with `%` groups.
  Term powers(const Expression& chain, std::span<const Term> operands) {
    Term result = operands.back();
    for (std::size_t i = operands.size() - 1; i > 0; --i) {
      const Span joiner = chain.operands[i].joiner;
      if (joiner == "^") {
        result = power(operands[i - 1], result, chain.text);
      } else if (operands.size() == 2) {
        result = builder_.make(Op::modulo, Type::integer, operands, chain.text);
      } else {
        fail(joiner, "it is not clear how ", shown(chain.text),
             " groups; add brackets, or write mod(i,n)");
      }
    }
    return result;
  }

  Term power(const Term& base, const Term& exponent, Span text) {
    return builder_.make(Op::power, joined(base.type, exponent.type), {base, exponent}, text);
  }

  /// From the left, in ints up to the first real or division, since ints can overflow.
  Term arithmetic(const Expression& chain, std::span<const Term> operands) {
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

  Term comparisons(const Expression& chain, std::span<const Term> operands) {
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

  Term cases(const Expression& cases, std::span<const Term> operands) {
    std::optional<Type> type;
    for (std::size_t i = 0; i < operands.size(); ++i) {
      const Expression& next = cases.operands[i];
      const Type its_type = operands[i].type;
      if (i % 2 == 0 && i + 1 < operands.size()) {
        if (its_type == Type::boolean) continue;
        refuse(next, its_type, Type::boolean, "the condition of '?'");
      }
      if (type && (type == Type::boolean) != (its_type == Type::boolean)) {
        fail(next.text, "type error: one value of '?' is ", name_of(*type), ", but ",
             shown(next.text), " is ", name_of(its_type));
      }
      type = joined(type.value_or(its_type), its_type);
    }
    return builder_.cases(*type, operands, cases.text);
  }

  /// Storm's functions that count how many conditions hold.
  Term counted(std::string_view name, const Expression& call, std::span<const Term> conditions) {
    std::vector<Term> counts{builder_.constant(Type::integer, 0, call.text)};
    for (std::size_t i = 0; i < conditions.size(); ++i) {
      require(call, conditions, i, Type::boolean, name);
      counts.push_back(conditions[i]);
    }
    Term count = builder_.make(Op::sum, Type::integer, counts, call.text);
    Term one = builder_.constant(Type::integer, 1, call.text);
    if (name == "atLeastOneOf") std::swap(count, one);
    return builder_.comparison(name == "exactlyOneOf" ? Op::equal : Op::at_most, count, one,
                               call.text);
  }

  Term call(const Expression& call, std::span<const Term> arguments) {
    const std::string_view name = names_.renamed(call.word);
    if (name == "atLeastOneOf" || name == "atMostOneOf" || name == "exactlyOneOf") {
      return counted(name, call, arguments);
    }
    const bool is_rounding = name == "floor" || name == "ceil" || name == "round";
    const bool is_binary = name == "pow" || name == "mod" || name == "log";
    if (!is_rounding && !is_binary && name != "min" && name != "max") {
      fail(call.word, "unknown function ", shown(name),
           "; the functions are: min, max, floor, ceil, round, pow, mod, log",
           name == "sqrt" ? "; write pow(x,1/2)" : (name == "abs" ? "; write max(x,-x)" : ""));
    }
    const std::size_t count = call.operands.size();
    if ((is_rounding && count != 1) || (is_binary && count != 2)) {
      fail(call.word, shown(name), " takes ", is_binary ? "2 arguments" : "1 argument", ", not ",
           std::to_string(count));
    }
    Type type = Type::integer;
    for (std::size_t i = 0; i < count; ++i) {
      require(call, arguments, i, name == "mod" ? Type::integer : Type::real, name);
      type = joined(type, arguments[i].type);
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
};

}  // namespace cpa::detail::language
