#pragma once

// Recursive descent, written by hand: the grammar needs three tokens of lookahead at most, and a
// parser library would cost every user of <cpa/io.hpp> a dependency and its compile time.

#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <utility>

#include <cpa/io/detail/common/model_kind.hpp>
#include <cpa/io/detail/language/syntax/expression_parser.hpp>
#include <cpa/io/detail/language/syntax/system_parser.hpp>

namespace cpa::detail::language {

/// The type of model that a word declares in any letter case, under its usual name, or else
/// nothing.
inline std::string_view model_type_of(std::string_view written) {
  static constexpr std::array<std::string_view, 15> types{
      "dtmc", "mdp",  "ctmc", "ctmdp", "pta",  "pomdp", "popta", "smg",
      "csg",  "tptg", "ma",   "lts",   "imdp", "idtmc", "ipomdp"};
  const std::string word = lower_case(written);
  if (word == "probabilistic") return "dtmc";
  if (word == "nondeterministic") return "mdp";
  if (word == "stochastic") return "ctmc";
  const auto* const type = std::find(types.begin(), types.end(), word);
  return type == types.end() ? "" : *type;
}

/// Whether a text that starts with no comment is meant as a program. Storm's explicit files start
/// with a model type too, but go on with numbers; and in `.cpa` no `=` follows a label.
inline bool starts_as_program(Span text) {
  static constexpr std::array<std::string_view, 11> items{
      "const",   "prob", "rate",   "formula",     "global", "module",
      "rewards", "init", "system", "observables", "player"};
  try {
    Lexer lexer(text);
    const Span first = lexer.take();
    if (!model_type_of(first).empty()) return lexer.at(TokenKind::word);
    if (first == "label") return lexer.take().starts_with('"') && lexer.at("=");
    return std::find(items.begin(), items.end(), first) != items.end();
  } catch (const Fault& fault) {
    return fault.place.starts_with("/*");
  }
}

class Parser {
 public:
  explicit Parser(Span text) : lexer_(text) {}

  ProgramSyntax program() && {
    while (!lexer_.at(TokenKind::end)) item();
    if (program_.modules.empty()) fail(lexer_.next().text, "the program has no module");
    return std::move(program_);
  }

 private:
  Expression expression() { return ExpressionParser(lexer_).expression(); }

  Expression expression_then(std::string_view closer) {
    Expression result = expression();
    lexer_.expect(closer);
    return result;
  }

  [[noreturn]] void refuse_type(std::string_view type) const {
    fail(lexer_.next().text, unsupported_kind(type));
  }

  void item() {
    const Span word = lexer_.next().text;
    if (const std::string_view type = model_type_of(word); !type.empty()) return model_type(type);
    if (word == "const" || word == "prob" || word == "rate") return constant();
    if (word == "module") return module();
    if (word == "rewards") return rewards();
    if (word == "observables" || word == "observable") refuse_type("pomdp");
    if (word == "player") refuse_type("smg");
    if (word == "param") {
      fail(word, "a parameter needs a value; write const for param, and give it with --const");
    }
    if (word == "system") {
      program_.systems.push_back(SystemParser(lexer_).system());
    } else if (lexer_.take("formula")) {
      program_.formulas.push_back(definition(lexer_.expect_name("the name of the formula")));
    } else if (lexer_.take("label")) {
      const bool is_bare = lexer_.at_name();  // as Storm allows
      program_.labels.push_back(
          definition(is_bare ? lexer_.take() : lexer_.expect_quoted("the name of the label")));
    } else if (lexer_.take("global")) {
      program_.globals.push_back(variable());
    } else if (lexer_.take("init")) {
      if (program_.initial) fail(word, "there is a second init ... endinit");
      program_.initial = expression_then("endinit");
    } else {
      lexer_.refuse(
          "a model type, 'const', 'formula', 'global', 'module', 'label', 'rewards', 'init' or "
          "'system'");
    }
  }

  void model_type(std::string_view type) {
    if (type != "dtmc" && type != "mdp") refuse_type(type);
    if (std::exchange(has_type_, true)) fail(lexer_.next().text, "there is a second model type");
    program_.is_chain = type == "dtmc";
    lexer_.take();
  }

  Definition definition(Span name) {
    lexer_.expect("=");
    return {name, expression_then(";")};
  }

  void constant() {
    Type type = Type::integer;
    if (lexer_.take() != "const" || lexer_.take("double")) {
      type = Type::real;
    } else if (lexer_.take("bool")) {
      type = Type::boolean;
    } else {
      lexer_.take("int");
    }
    Definition constant{.name = lexer_.expect_name("the name of the constant"), .type = type};
    if (lexer_.take("=")) constant.value = expression();
    lexer_.expect(";");
    program_.constants.push_back(std::move(constant));
  }

  VariableSyntax variable() {
    VariableSyntax variable{lexer_.expect_name("the name of a variable")};
    lexer_.expect(":");
    if (lexer_.at("clock")) refuse_type("pta");
    if (lexer_.take("[")) {
      variable.range.push_back(expression_then(".."));
      variable.range.push_back(expression_then("]"));
    } else if (lexer_.take("bool")) {
      variable.type = Type::boolean;
    } else if (!lexer_.take("int")) {
      lexer_.refuse("a range such as [0..5], 'bool' or 'int'");
    }
    if (lexer_.take("init")) variable.initial = expression();
    lexer_.expect(";");
    return variable;
  }

  void module() {
    lexer_.take();
    ModuleSyntax module{lexer_.expect_name("the name of the module")};
    if (lexer_.take("=")) {
      renaming(module);
    } else {
      while (lexer_.at_name() || (lexer_.at(TokenKind::word) && lexer_.then(":"))) {
        if (lexer_.at("invariant") && !lexer_.then(":")) refuse_type("pta");
        module.variables.push_back(variable());
      }
      while (lexer_.at("[")) module.commands.push_back(command());
      if (!lexer_.at("endmodule")) {
        const bool is_variable = lexer_.at_name() && lexer_.then(":");
        lexer_.refuse("a command or 'endmodule'",
                      is_variable ? "; declare variables before the commands" : "");
      }
    }
    lexer_.expect("endmodule");
    program_.modules.push_back(std::move(module));
  }

  void renaming(ModuleSyntax& module) {
    module.base = lexer_.expect_name("the name of a module");
    lexer_.expect("[");
    do {
      const Span from = lexer_.expect_name("a name");
      lexer_.expect("=");
      module.renames.push_back({from, lexer_.expect_name("a name")});
    } while (lexer_.take(","));
    lexer_.expect("]");
  }

  Span action() {
    lexer_.expect("[");
    const Span name = lexer_.at(TokenKind::word) ? lexer_.expect_name("an action") : Span();
    lexer_.expect("]");
    return name;
  }

  CommandSyntax command() {
    const Span start = lexer_.next().text;
    CommandSyntax command{start, action(), expression_then("->"), {}};
    if (at_assignments()) {
      command.updates.push_back(update({}));
    } else {
      do {
        if (lexer_.at("[")) refuse_type("interval");
        if (at_assignments()) lexer_.refuse("a probability and ':'");
        command.updates.push_back(update({expression_then(":")}));
      } while (lexer_.take("+"));
    }
    command.text = lexer_.since(start);
    lexer_.expect(";");
    return command;
  }

  /// A probability too may start with a bracket or with `true`.
  [[nodiscard]] bool at_assignments() const {
    Lexer ahead = lexer_;
    if (ahead.take("true")) return ahead.at(";") || ahead.at("[") || ahead.at(TokenKind::word);
    if (!ahead.take("(") || !ahead.at_name()) return false;
    ahead.take();
    return ahead.at("'");
  }

  UpdateSyntax update(UpdateSyntax update) {
    if (lexer_.take("true")) return update;
    do {
      if (!lexer_.take("(")) lexer_.refuse("an assignment such as (x'=0)");
      const Span name = lexer_.expect_name("a variable");
      if (!lexer_.take("'")) lexer_.refuse("a prime, as in (x'=0)");
      lexer_.expect("=");
      update.assignments.push_back({name, expression_then(")")});
    } while (lexer_.take("&"));
    return update;
  }

  void rewards() {
    RewardsSyntax rewards{lexer_.take().substr(0, 0)};
    if (lexer_.at(TokenKind::quoted) && !lexer_.take("\"\"")) {
      rewards.name = lexer_.expect_quoted("a name");
    }
    while (!lexer_.take("endrewards")) {
      RewardsSyntax::Item& item = rewards.items.emplace_back();
      if (lexer_.at("[")) item.action = action();
      item.guard = expression();
      if (lexer_.at("->")) {
        lexer_.refuse("':'", "; a reward cannot depend on the target, so give its mean");
      }
      lexer_.expect(":");
      item.value = expression_then(";");
    }
    program_.rewards.push_back(std::move(rewards));
  }

  Lexer lexer_;
  ProgramSyntax program_;
  bool has_type_ = false;
};

}  // namespace cpa::detail::language
