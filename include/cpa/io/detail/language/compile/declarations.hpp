#pragma once

#include <list>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/io/detail/language/compile/program.hpp>
#include <cpa/io/detail/language/compile/scope.hpp>
#include <cpa/io/detail/language/compile/settings.hpp>
#include <cpa/io/detail/language/syntax/expression_parser.hpp>

namespace cpa::detail::language {

/// Gives a program's constants, formulas, modules and variables their meaning.
///
/// Whatever must be constant is checked before any variable has a term, so that a use of a variable
/// shows there, however many formulas hide it.
class Declarations {
 public:
  struct Module {
    Span name;
    const ModuleSyntax* body;  ///< which for a renamed module is another's
    Renaming renaming;
    Scope* scope = nullptr;
    Index first_variable = 0;
    Index last_variable = 0;
  };

  Declarations(const ProgramSyntax& syntax, Program& program, Settings& settings)
      : syntax_(syntax), program_(program), global_(program.terms, symbols_) {
    for (const Definition& formula : syntax.formulas) {
      symbols_.declare(formula.name, {Symbols::Kind::formula, &*formula.value});
    }
    declare_constants(settings);
    declare_modules();
    for (const Definition& constant : syntax.constants) check(constant.name);
    declare_variables();
    for (const Definition& formula : syntax.formulas) check(formula.name);
  }

  Scope& global() { return global_; }
  Symbols& symbols() { return symbols_; }
  [[nodiscard]] const std::vector<Module>& modules() const { return modules_; }
  [[nodiscard]] Index global_count() const { return size_of(syntax_.globals); }

 private:
  void check(Span name) { global_.term_of({.text = name, .word = name}); }

  void declare_constants(Settings& settings) {
    std::vector<std::string> open;
    for (const Definition& constant : syntax_.constants) {
      const Expression* const value = constant.value ? &*constant.value : nullptr;
      symbols_.declare(constant.name, {Symbols::Kind::constant, value, constant.type});
      if (value == nullptr) open.emplace_back(constant.name);
    }
    const std::string& file = program_.sources.name();
    for (Settings::Setting& given : settings.constants) {
      if (!symbols_.has(given.name, Symbols::Kind::constant)) {
        given.pass_over(
            file, "has no such constant (those without a value are: " + list_names(open) + ')');
      } else if (auto& value = symbols_.by_name.at(given.name).definition; value != nullptr) {
        given.pass_over(file, "gives it a value itself, which cannot be overridden");
        settings.remarks.push_back(file + ": the constant " + shown(given.name) +
                                   " keeps the value that the file gives it");
      } else {
        const Span text =
            program_.sources.add("the value of " + shown(given.name), given.expression);
        value = &given_.emplace_back(parse_expression(text, "; separate constants with commas"));
        given.has_served = true;
      }
    }
    refuse_missing_constants();
  }

  void refuse_missing_constants() const {
    Span first;
    std::string names;
    std::string example;
    for (const Definition& constant : syntax_.constants) {
      if (symbols_.by_name.at(constant.name).definition != nullptr) continue;
      if (first.empty()) first = constant.name;
      names.append(names.empty() ? "" : ", ").append(constant.name);
      example.append(example.empty() ? "" : ",").append(constant.name).append("=...");
    }
    if (first.empty()) return;
    fail(first, names == first ? "no value for the constant " : "no values for the constants ",
         names, "; go on with --const ", example);
  }

  void declare_modules() {
    NamePool names;
    for (const ModuleSyntax& module : syntax_.modules) {
      if (names.intern(module.name) != modules_.size()) {
        fail(module.name, "there is a second module named ", shown(module.name));
      }
      modules_.push_back({module.name, module.base.empty() ? &module : nullptr, {}, &global_});
    }
    for (const VariableSyntax& variable : syntax_.globals) {
      symbols_.declare(variable.name, {Symbols::Kind::variable});
    }
    for (const Index number : ids_below(modules_.size())) {
      Module& module = modules_[number];
      if (const Span base = syntax_.modules[number].base; !base.empty()) {
        if (names.find(base) == no_index) fail(base, "there is no module named ", shown(base));
        rename(module, modules_[names.find(base)], syntax_.modules[number]);
      }
      for (const VariableSyntax& variable : module.body->variables) {
        symbols_.declare(module.scope->renamed(variable.name), {Symbols::Kind::variable});
      }
    }
  }

  void rename(Module& module, const Module& base, const ModuleSyntax& syntax) {
    if (base.body == nullptr) {
      fail(syntax.base, "the renamed module ", shown(syntax.base),
           " must come before a module that renames it");
    }
    for (const auto& [from, to] : syntax.renames) {
      if (symbols_.has(from, Symbols::Kind::formula)) {
        fail(from, "the formula ", shown(from),
             " cannot be renamed, since formulas are substituted first; rename what is in it");
      }
      if (!module.renaming.try_emplace(from, to).second)
        fail(from, shown(from), " is renamed twice");
    }
    for (const VariableSyntax& variable : base.body->variables) {
      const std::string_view name = base.scope->renamed(variable.name);
      if (module.renaming.contains(name)) continue;
      fail(module.name, "the module ", shown(module.name), " must rename the variable ",
           shown(name));
    }
    const Renaming own = module.renaming;
    for (const auto& [from, between] : base.renaming) {
      const auto further = own.find(between);
      module.renaming[from] = further == own.end() ? between : further->second;
    }
    module.body = base.body;
    module.scope = &scopes_.emplace_back(program_.terms, symbols_, module.renaming);
  }

  void declare_variables() {
    std::vector<Int> initial;
    initial.reserve(symbols_.by_name.size());
    for (const VariableSyntax& variable : syntax_.globals)
      initial.push_back(add(variable, global_));
    for (Module& module : modules_) {
      module.first_variable = size_of(initial);
      for (const VariableSyntax& variable : module.body->variables) {
        initial.push_back(add(variable, *module.scope));
      }
      module.last_variable = size_of(initial);
    }
    program_.initial_state.resize(program_.variables.packing().width());
    for (const Index number : ids_below(initial.size())) {
      program_.variables.set(program_.initial_state.data(), number, initial[number]);
      const auto& [name, is_boolean, low, high] = program_.variables[number];
      auto& [text, symbol] = *symbols_.by_name.find(name);
      symbol.term =
          TermBuilder(program_.terms)
              .variable(is_boolean ? Type::boolean : Type::integer, number, low, high, text);
    }
  }

  /// Gives the variable's initial value.
  Int add(const VariableSyntax& syntax, Scope& scope) {
    const Span name = scope.renamed(syntax.name);
    const auto value = [&](const Expression& expression, Type type, const char* role) {
      const Term term = scope.checker().term(expression, type, role + shown(name));
      return static_cast<Int>(Evaluator(program_.terms, nullptr).integer(term));
    };
    const bool is_boolean = syntax.type == Type::boolean;
    Variable variable{std::string(name), is_boolean, is_boolean ? 0 : least_int,
                      is_boolean ? 1 : greatest_int};
    Int initial = 0;
    if (!syntax.range.empty()) {
      initial = variable.low = value(syntax.range[0], Type::integer, "a bound of ");
      variable.high = value(syntax.range[1], Type::integer, "a bound of ");
      if (variable.low > variable.high) {
        fail(name, "the range ", range_of(variable), " of ", shown(name), " is empty");
      }
    }
    if (syntax.initial) {
      const Span text = syntax.initial->text;
      if (syntax_.initial) {
        fail(text, shown(name),
             " cannot have an initial value, since there is an init ... endinit; state it there");
      }
      initial = value(*syntax.initial, syntax.type, "the initial value of ");
      if (!variable.admits(initial)) {
        fail(text, "the initial value ", std::to_string(initial), " of ", shown(name),
             " is out of its range ", range_of(variable));
      }
    }
    program_.variables.add(std::move(variable));
    return initial;
  }

  const ProgramSyntax& syntax_;
  Program& program_;
  Symbols symbols_;
  Scope global_;
  std::list<Scope> scopes_;  // lists, since others point into them
  std::list<Expression> given_;
  std::vector<Module> modules_;
};

}  // namespace cpa::detail::language
