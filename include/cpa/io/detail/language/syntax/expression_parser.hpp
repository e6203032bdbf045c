#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/io/detail/language/syntax/lexer.hpp>
#include <cpa/io/detail/language/syntax/tree.hpp>

namespace cpa::detail::language {

/// Whether an operand only goes on with the chain that holds it, as in `a ? 1 : (b ? 2 : 3)`,
/// `a | (b | c)` and `(a + b) + c`.
inline bool continues(const Expression& whole, const Expression& operand, bool is_first,
                      bool is_last) {
  if (operand.kind != whole.kind || operand.level != whole.level) return false;
  if (whole.kind == Expression::Kind::cases) return is_last;
  if (whole.level == Level::sum || whole.level == Level::product) return is_first;
  return whole.level == Level::disjunction || whole.level == Level::conjunction;
}

/// Removes the brackets that make a long chain look deep. From the top, so that no operand moves
/// twice.
inline void flatten(Expression& root) {
  std::vector<Expression> rest;  // of the operands of one expression, backwards
  const auto put_back = [&](Operands& operands) {
    for (; !operands.empty(); operands.pop_back()) rest.push_back(std::move(operands.back()));
  };
  for (std::vector<Expression*> waiting{&root}; !waiting.empty();) {
    Expression& whole = *waiting.back();
    waiting.pop_back();
    for (put_back(whole.operands); !rest.empty();) {
      Expression next = std::move(rest.back());
      rest.pop_back();
      if (continues(whole, next, whole.operands.empty(), rest.empty())) {
        next.operands.front().joiner = next.joiner;
        put_back(next.operands);
      } else {
        whole.operands.push_back(std::move(next));
      }
    }
    for (Expression& operand : whole.operands) {
      if (!operand.operands.empty()) waiting.push_back(&operand);
    }
  }
}

/// Parses expressions by operator precedence, with a stack of its own.
class ExpressionParser {
 public:
  explicit ExpressionParser(Lexer& lexer) : lexer_(lexer) {}

  Expression expression() && {
    do {
      while (!take_leaf()) take_opening();
    } while (take_joiner());
    if (!last_.operands.empty()) flatten(last_);
    return std::move(last_);
  }

 private:
  using Kind = Expression::Kind;

  /// What waits for an operand.
  struct Open {
    Span start;
    std::optional<Expression> whole;  // nothing for a bracket
    Span joiner{};                    // before the operand that it waits for
  };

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
    return symbol == "^" || symbol == "%" ? Level::power : Level::none;  // % binds as in Storm
  }

  bool take_leaf() {
    start_ = lexer_.next().text;
    last_ = {.word = start_};
    if (lexer_.at(TokenKind::integer) || lexer_.at(TokenKind::decimal)) {
      last_.kind = lexer_.at(TokenKind::integer) ? Kind::integer : Kind::decimal;
      lexer_.take();
    } else if (lexer_.take("true") || lexer_.take("false")) {
      last_.kind = Kind::boolean;
    } else if (lexer_.at(TokenKind::quoted)) {
      last_.kind = Kind::label;
      last_.word = lexer_.expect_quoted("a label");
    } else if (lexer_.at_name()) {
      lexer_.take();
      if (lexer_.at("(")) last_.kind = Kind::call;
    } else {
      return false;
    }
    last_.text = lexer_.since(start_);
    return last_.kind != Kind::call;
  }

  /// A bracket or a unary operator. The name of a function is taken already.
  void take_opening() {
    if (lexer_.take("-")) {
      last_.kind = Kind::minus;
    } else if (lexer_.take("!")) {
      last_.kind = Kind::negation;
    } else if (!lexer_.take("(")) {
      lexer_.refuse("an expression");
    } else if (last_.kind != Kind::call) {
      return open_.push_back({start_, std::nullopt});
    } else if (last_.word == "func") {
      last_.word = lexer_.expect_name("the name of a function");
      lexer_.expect(",");
    }
    open_.push_back({start_, std::move(last_)});
  }

  /// Closes all that ends after the last operand. If another one follows, it takes what leads to
  /// it.
  bool take_joiner() {
    while (true) {
      const Level level = next_level();
      if (is_ended_by(level)) {
        close();
      } else if (level != Level::none || lexer_.at("?")) {
        const Kind kind = level == Level::none ? Kind::cases : Kind::chain;
        if (!is_in(kind) || open_.back().whole->level != level || awaits_colon()) {
          open_.push_back({start_, Expression{.kind = kind, .level = level}});
        }
        return go_on();
      } else if (open_.empty()) {
        return false;
      } else if (awaits_colon()) {
        if (!lexer_.at(":")) lexer_.refuse("':'");
        return go_on();
      } else if (is_in(Kind::call) && lexer_.at(",")) {
        return go_on();
      } else {
        if (!is_in(Kind::cases)) lexer_.expect(")");
        close();
      }
    }
  }

  [[nodiscard]] bool is_in(Kind kind) const {
    return !open_.empty() && open_.back().whole && open_.back().whole->kind == kind;
  }
  [[nodiscard]] bool awaits_colon() const {
    return is_in(Kind::cases) && open_.back().whole->operands.size() % 2 != 0;
  }
  /// Whether the innermost operator binds tighter than one of this level.
  [[nodiscard]] bool is_ended_by(Level level) const {
    if (is_in(Kind::minus)) return true;
    if (is_in(Kind::negation)) return level == Level::none || level < Level::equality;
    return is_in(Kind::chain) && (level == Level::none || level < open_.back().whole->level);
  }

  void add_operand() {
    last_.joiner = open_.back().joiner;
    open_.back().whole->operands.push_back(std::move(last_));
  }

  bool go_on() {
    add_operand();
    open_.back().joiner = lexer_.take();
    return true;
  }

  void close() {
    start_ = open_.back().start;
    if (open_.back().whole) {
      add_operand();
      last_ = std::move(*open_.back().whole);
      last_.text = lexer_.since(start_);
    }
    open_.pop_back();
  }

  Lexer& lexer_;
  std::vector<Open> open_;
  Expression last_;  // the operand that has just ended
  Span start_;       // of that operand, with its brackets
};

/// A text that is one expression and nothing else. `on_semicolon` ends the message if one follows.
inline Expression parse_expression(Span text, std::string_view on_semicolon = "") {
  Lexer lexer(text);
  Expression expression = ExpressionParser(lexer).expression();
  if (lexer.at(TokenKind::end)) return expression;
  lexer.refuse("an operator or the end of the expression", lexer.at(";") ? on_semicolon : "");
}

}  // namespace cpa::detail::language
