#pragma once

#include <string_view>
#include <utility>

#include <cpa/io/detail/language/syntax/lexer.hpp>
#include <cpa/io/detail/language/syntax/tree.hpp>

namespace cpa::detail::language {

/// Parses expressions by precedence climbing.
class ExpressionParser {
 public:
  explicit ExpressionParser(Lexer& lexer) : lexer_(lexer) {}

  Expression expression() {
    const Span start = lexer_.next().text;
    Expression first = operation(Level::implication);
    if (!lexer_.at("?")) return first;
    const Nesting nesting(depth_, start);
    Expression cases{.kind = Kind::cases};
    cases.operands.push_back(std::move(first));
    while (lexer_.take("?")) {
      cases.operands.push_back(expression());
      lexer_.expect(":");
      cases.operands.push_back(operation(Level::implication));
    }
    cases.text = lexer_.since(start);
    return cases;
  }

 private:
  using Kind = Expression::Kind;

  [[nodiscard]] Level next_level() const {
    if (!lexer_.at(TokenKind::symbol)) return Level::none;
    const std::string_view symbol = lexer_.next().text;
    if (symbol == "=>") return Level::implication;
    if (symbol == "<=>") return Level::equivalence;
    if (symbol == "|") return Level::disjunction;
    if (symbol == "&") return Level::conjunction;
    if (symbol == "=" || symbol == "!=") return Level::equality;
    if (symbol[0] == '<' || symbol[0] == '>') return Level::order;
    if (symbol == "+" || symbol == "-") return Level::sum;
    if (symbol == "*" || symbol == "/") return Level::product;
    return symbol == "^" ? Level::power : Level::none;
  }

  /// An expression whose operators bind at least as tightly as `loosest`.
  Expression operation(Level loosest) {
    const Span start = lexer_.next().text;
    const Nesting nesting(depth_, start);
    Expression left = operand();
    for (Level level = next_level(); level >= loosest && level != Level::none;
         level = next_level()) {
      Expression chain{.kind = Kind::chain, .level = level};
      chain.operands.push_back(std::move(left));
      while (next_level() == level) {
        const Span joiner = lexer_.take();
        chain.operands.push_back(operation(static_cast<Level>(static_cast<int>(level) + 1)));
        chain.operands.back().joiner = joiner;
      }
      chain.text = lexer_.since(start);
      left = std::move(chain);
    }
    return left;
  }

  Expression operand() {
    const Span start = lexer_.next().text;
    Expression result{.word = start};
    if (lexer_.take("(")) {
      result = expression();
      lexer_.expect(")");
      return result;
    }
    if (lexer_.take("-")) {  // binds tighter than ^
      result.kind = Kind::minus;
      result.operands.push_back(operation(Level::none));
    } else if (lexer_.take("!")) {  // binds looser than =
      result.kind = Kind::negation;
      result.operands.push_back(operation(Level::equality));
    } else if (lexer_.at(TokenKind::integer) || lexer_.at(TokenKind::decimal)) {
      result.kind = lexer_.at(TokenKind::integer) ? Kind::integer : Kind::decimal;
      lexer_.take();
    } else if (lexer_.take("true") || lexer_.take("false")) {
      result.kind = Kind::boolean;
    } else if (lexer_.at(TokenKind::quoted)) {
      result.kind = Kind::label;
      result.word = lexer_.expect_quoted("a label");
    } else if (lexer_.take("func")) {
      lexer_.expect("(");
      result.word = lexer_.expect_name("the name of a function");
      lexer_.expect(",");
      arguments(result);
    } else {
      lexer_.expect_name("an expression");
      if (lexer_.take("(")) arguments(result);
    }
    result.text = lexer_.since(start);
    return result;
  }

  void arguments(Expression& call) {
    call.kind = Kind::call;
    do {
      call.operands.push_back(expression());
    } while (lexer_.take(","));
    lexer_.expect(")");
  }

  Lexer& lexer_;
  unsigned depth_ = 0;
};

/// A text that is one expression and nothing else.
inline Expression parse_expression(Span text) {
  Lexer lexer(text);
  Expression expression = ExpressionParser(lexer).expression();
  if (!lexer.at(TokenKind::end)) lexer.refuse("an operator or the end of the expression");
  return expression;
}

}  // namespace cpa::detail::language
