#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/io/detail/language/compile/type_checker.hpp>
#include <cpa/model/detail/names.hpp>

namespace cpa::detail::language {

/// The constants, formulas and variables of a program, which share one space of names.
struct Symbols {
  enum class Kind { constant, formula, variable };
  struct Symbol {
    Kind kind;
    const Expression* definition = nullptr;
    Type type = Type::integer;   ///< of a constant
    std::optional<Term> term{};  ///< of a constant or variable, once it is known
    bool is_open = false;        ///< its definition is being checked
  };

  static std::string_view name_of(Kind kind) {
    if (kind == Kind::constant) return "constant";
    return kind == Kind::formula ? "formula" : "variable";
  }

  void declare(Span name, const Symbol& symbol) {
    const auto [known, added] = by_name.try_emplace(name, symbol);
    if (!added) fail(name, shown(name), " is already the name of a ", name_of(known->second.kind));
  }

  [[nodiscard]] bool has(std::string_view name, Kind kind) const {
    const auto found = by_name.find(name);
    return found != by_name.end() && found->second.kind == kind;
  }

  /// The end of a message about an unknown name.
  [[nodiscard]] std::string nearest(std::string_view name) const {
    std::vector<std::string> known;
    known.reserve(by_name.size());
    for (const auto& entry : by_name) known.emplace_back(entry.first);
    return suggestion(name, known);
  }

  std::map<std::string_view, Symbol> by_name;
  /// Empty until the program is checked, since only the caller's expressions may use labels.
  std::map<std::string_view, Term> labels;
};

using Renaming = std::map<std::string_view, Span>;

/// Gives names their meaning in one module, or outside all. Formulas are put in before renaming,
/// so each scope has its own terms for them.
class Scope final : public Names {
 public:
  /// A constant's definition is never renamed, so all must have terms before a scope renames.
  Scope(Terms& terms, Symbols& symbols, Renaming renaming = {})
      : terms_(terms), symbols_(symbols), renaming_(std::move(renaming)) {}

  TypeChecker checker() { return {terms_, *this}; }

  [[nodiscard]] std::string_view renamed(Span name) const override {
    const auto found = renaming_.find(name);
    return found == renaming_.end() ? name : found->second;
  }

  Term term_of(const Expression& name) override {
    if (name.kind == Expression::Kind::label) return label(name);
    const Named named = find(name.word);
    if (!known_term(named)) define_in_order(named);
    return *known_term(named);
  }

 private:
  struct Named {
    Span name;
    Symbols::Symbol* symbol;
  };

  Named find(Span written) {
    const Span meant = renamed(written);
    const auto found = symbols_.by_name.find(meant);
    if (found == symbols_.by_name.end()) {
      fail(meant, "there is no constant, formula or variable named ", shown(meant),
           symbols_.nearest(meant));
    }
    Symbols::Symbol& symbol = found->second;
    if (symbol.kind == Symbols::Kind::formula && meant != written) {
      fail(meant, shown(written), " cannot be renamed to the formula ", shown(meant),
           ", since formulas are substituted first; make that a constant");
    }
    if (symbol.kind == Symbols::Kind::variable && !symbol.term) {
      fail(meant, "the variable ", shown(meant),
           " cannot be used here: constants, ranges and initial values must not depend on the "
           "state");
    }
    return {meant, &symbol};
  }

  [[nodiscard]] std::optional<Term> known_term(const Named& named) const {
    if (named.symbol->term) return named.symbol->term;
    const auto known = formulas_.find(named.name);
    return known == formulas_.end() ? std::nullopt : std::optional(known->second);
  }

  /// First defines what the definition uses, so that a long chain of them needs no recursion.
  void define_in_order(const Named& wanted) {
    std::vector<std::pair<Named, bool>> waiting{{wanted, false}};  // and whether its uses are done
    while (!waiting.empty()) {
      const auto [next, is_ready] = waiting.back();
      waiting.pop_back();
      if (is_ready) define(next.name, *next.symbol);
      if (known_term(next)) continue;
      if (std::exchange(next.symbol->is_open, true)) {
        fail(next.name, "the ", Symbols::name_of(next.symbol->kind), ' ', shown(next.name),
             " is defined in terms of itself, which is a cycle");
      }
      waiting.emplace_back(next, true);
      for_each_name(*next.symbol->definition, [&](const Expression& used) {
        if (used.kind == Expression::Kind::name) waiting.emplace_back(find(used.word), false);
      });
    }
  }

  void define(Span name, Symbols::Symbol& symbol) {
    const Expression& definition = *symbol.definition;
    if (symbol.kind == Symbols::Kind::formula) {
      formulas_[name] = checker().term(definition);
    } else {
      const Term term = checker().term(definition, symbol.type, "the constant " + shown(name));
      symbol.term =
          symbol.type == Type::real ? TermBuilder(terms_).widened(term, definition.text) : term;
    }
    symbol.is_open = false;
  }

  [[nodiscard]] Term label(const Expression& name) const {
    const auto found = symbols_.labels.find(name.word);
    if (found == symbols_.labels.end()) {
      fail(name.text, "a program's expressions cannot use labels such as ", name.text,
           "; make it a formula");
    }
    return found->second;
  }

  Terms& terms_;
  Symbols& symbols_;
  Renaming renaming_;
  std::map<std::string_view, Term> formulas_;
};

}  // namespace cpa::detail::language
