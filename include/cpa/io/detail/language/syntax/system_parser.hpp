#pragma once

#include <algorithm>
#include <utility>

#include <cpa/io/detail/language/syntax/lexer.hpp>
#include <cpa/io/detail/language/syntax/tree.hpp>

namespace cpa::detail::language {

/// Parses a `system` block. From loosest to tightest: `|||`, `||`, `|[a,b]|`, hiding and renaming.
class SystemParser {
 public:
  explicit SystemParser(Lexer& lexer) : lexer_(lexer) {}

  SystemSyntax system() {
    Span name = lexer_.take().substr(0, 0);
    if (Lexer ahead = lexer_; ahead.at(TokenKind::quoted)) {
      ahead.take();  // a quoted name that no operand follows is itself one
      if (ahead.at_name() || ahead.at(TokenKind::quoted) || ahead.at("(")) {
        name = lexer_.expect_quoted("a name");
      }
    }
    Process process = chain(Kind::interleaved);
    if (!lexer_.take("endsystem")) lexer_.refuse("'||', '|||' or 'endsystem'");
    return {name, std::move(process)};
  }

 private:
  using Kind = Process::Kind;

  static void adopt(Process& parent, Process operand) {
    if (operand.height >= nesting_limit) refuse_nesting(parent.text);
    parent.height = std::max(parent.height, operand.height + 1);
    parent.operands.push_back(std::move(operand));
  }

  /// Takes the next bars if there are exactly `count`.
  bool take_bars(int count) {
    Lexer ahead = lexer_;
    while (ahead.take("|")) --count;
    if (count == 0) lexer_ = ahead;
    return count == 0;
  }

  Process chain(Kind kind) {
    const bool loosest = kind == Kind::interleaved;
    Process all{.kind = kind, .text = lexer_.next().text};
    do {
      adopt(all, loosest ? chain(Kind::parallel) : synchronised());
    } while (take_bars(loosest ? 3 : 2));
    if (all.operands.size() == 1) return std::move(all.operands.front());
    return all;
  }

  Process synchronised() {
    Process left = relabelled();
    Process pair{.kind = Kind::synchronised, .text = lexer_.next().text};
    if (!take_bars(1)) return left;
    lexer_.expect("[");
    actions(pair);
    lexer_.expect("]");
    lexer_.expect("|");
    adopt(pair, std::move(left));
    adopt(pair, relabelled());
    return pair;
  }

  Process relabelled() {
    Process process = operand();
    while (lexer_.at("/") || lexer_.at("{")) {
      Process outer{.text = lexer_.next().text};
      outer.kind = lexer_.take("/") ? Kind::hidden : Kind::renamed;
      lexer_.expect("{");
      actions(outer);
      lexer_.expect("}");
      adopt(outer, std::move(process));
      process = std::move(outer);
    }
    return process;
  }

  void actions(Process& process) {
    do {
      Rename action{lexer_.expect_name("an action"), {}};
      if (process.kind == Kind::renamed) {
        if (!lexer_.take("<") || !lexer_.take("-")) lexer_.refuse("'<-'");
        action.to = lexer_.expect_name("an action");
      }
      process.actions.push_back(action);
    } while (lexer_.take(","));
  }

  Process operand() {
    if (lexer_.at(TokenKind::quoted)) return {Kind::reference, lexer_.expect_quoted("a system")};
    if (!lexer_.at("(")) return {Kind::module, lexer_.expect_name("a module")};
    const Nesting nesting(depth_, lexer_.take());
    Process inner = chain(Kind::interleaved);
    lexer_.expect(")");
    return inner;
  }

  Lexer& lexer_;
  unsigned depth_ = 0;
};

}  // namespace cpa::detail::language
