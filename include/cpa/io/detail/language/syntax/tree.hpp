#pragma once

// A program as it is written: no name is looked up, and no type is known.

#include <optional>
#include <utility>
#include <vector>

#include <cpa/io/detail/language/syntax/sources.hpp>

namespace cpa::detail::language {

/// `real` is the language's `double`, which we keep as a fraction.
enum class Type : unsigned char { boolean, integer, real };

/// The binary operators by precedence, loosest first.
enum class Level {
  implication,
  equivalence,
  disjunction,
  conjunction,
  equality,
  order,
  sum,
  product,
  power,
  none
};

struct Expression;

/// Generators nest expressions to any depth, so nothing walks them by recursion, not even their
/// destructor.
struct Operands : std::vector<Expression> {
  Operands() = default;
  Operands(Operands&&) noexcept = default;
  Operands& operator=(Operands&&) noexcept = default;
  ~Operands();
};

struct Expression {
  enum class Kind {
    integer,
    decimal,
    boolean,
    name,
    label,
    call,
    minus,
    negation,
    chain,  ///< operands with operators of one level between them; a long sum is wide, not deep
    cases,  ///< c1 ? v1 : c2 ? v2 : ... : v
  };

  Kind kind = Kind::name;
  Span text{};
  Span word{};  ///< the literal, name, label or function
  Operands operands{};
  Level level = Level::none;  ///< of a chain
  Span joiner{};              ///< in a chain, the operator before this operand
};

inline Operands::~Operands() {
  while (!empty()) {
    std::vector<Expression> inner = std::move(back().operands);
    pop_back();
    for (Expression& operand : inner) {
      if (!operand.operands.empty()) push_back(std::move(operand));
    }
  }
}

/// Visits the names and labels in an expression, from the left.
template <class Visit>
void for_each_name(const Expression& whole, const Visit& visit) {
  for (std::vector<const Expression*> waiting{&whole}; !waiting.empty();) {
    const Expression& next = *waiting.back();
    waiting.pop_back();
    if (next.kind == Expression::Kind::name || next.kind == Expression::Kind::label) visit(next);
    for (auto i = next.operands.size(); i-- > 0;) waiting.push_back(&next.operands[i]);
  }
}

/// A constant, a formula or a label.
struct Definition {
  Span name;
  std::optional<Expression> value{};
  Type type = Type::integer;  ///< of a constant
};

struct VariableSyntax {
  Span name;
  Type type = Type::integer;
  std::vector<Expression> range{};  ///< low and high, or nothing for `bool` and `int`
  std::optional<Expression> initial{};
};

struct UpdateSyntax {
  struct Assignment {
    Span variable;
    Expression value;
  };
  std::optional<Expression> probability{};
  std::vector<Assignment> assignments{};
};

struct CommandSyntax {
  Span text;
  Span action;  ///< empty for []
  Expression guard;
  std::vector<UpdateSyntax> updates;
};

struct Rename {
  Span from;
  Span to;
};

struct ModuleSyntax {
  Span name;
  std::vector<VariableSyntax> variables{};
  std::vector<CommandSyntax> commands{};
  Span base{};  ///< if not empty, the module is this one with `renames`
  std::vector<Rename> renames{};
};

struct RewardsSyntax {
  struct Item {
    std::optional<Span> action;  ///< none for a state reward, and empty for []
    Expression guard;
    Expression value;
  };
  Span name;  ///< empty, yet placed, if there is none
  std::vector<Item> items{};
};

/// A term of a `system` block.
struct Process {
  enum class Kind { module, reference, parallel, interleaved, synchronised, hidden, renamed };

  Kind kind = Kind::module;
  Span text{};  ///< the name of the module or system, or else an operator
  std::vector<Process> operands{};
  std::vector<Rename> actions{};  ///< only a renaming has `to`
  unsigned height = 0;
};

struct SystemSyntax {
  Span name;  ///< empty, yet placed, if there is none
  Process process;
};

struct ProgramSyntax {
  bool is_chain = false;  ///< a dtmc
  std::vector<Definition> constants;
  std::vector<Definition> formulas;
  std::vector<Definition> labels;
  std::vector<VariableSyntax> globals;
  std::vector<ModuleSyntax> modules;
  std::vector<RewardsSyntax> rewards;
  std::optional<Expression> initial;
  std::vector<SystemSyntax> systems;
};

}  // namespace cpa::detail::language
