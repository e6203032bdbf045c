#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <cpa/io/detail/language/compile/guard_index.hpp>
#include <cpa/io/detail/language/compile/synchronisation.hpp>
#include <cpa/number/detail/value_pool.hpp>

namespace cpa::detail::language {

inline std::string range_of(const Variable& variable) {
  return '[' + std::to_string(variable.low) + ".." + std::to_string(variable.high) + ']';
}

/// A probability or a reward.
struct Amount {
  Term term;
  ValueId known = no_index;  ///< its value in `Program::values`, if it is constant
};

struct Update {
  struct Assignment {
    Index variable;
    Term value;
    Span text;
  };
  /// The assignments of constants to one word of the state, all in one.
  struct Overwrite {
    Index word;
    PackedWord mask;
    PackedWord bits;
  };
  struct GlobalWrite {
    Index variable;
    Span text;
  };

  Amount probability;
  Span text;  ///< of the probability
  std::vector<Overwrite> overwrites{};
  std::vector<Assignment> assignments{};
  std::vector<GlobalWrite> globals{};  ///< only under an action, where a partner may write them too
};

struct Command {
  Span text;
  Span module;
  Term guard;
  std::vector<Update> updates{};
  bool is_checked = false;  ///< its probabilities are constant, positive and sum to 1
  Index rule = 0;
};

/// A `Party` with numbers for its commands or members, which are consecutive.
struct PartyNode {
  Party::Kind kind = Party::Kind::any;
  Index first = 0;
  Index last = 0;
};

struct Reward {
  Index structure;
  Amount value;
};

/// How one action of the whole system happens.
struct Rule {
  std::string action;  ///< "tau" for []
  Index party = 0;
  Index last_command = 0;
};

/// A checked program, ready to explore.
///
/// `guards` numbers the conditions: those of the commands, rule by rule; then of the labels; then
/// of the state rewards; then of the other rewards, which make a group for each rule.
struct Program {
  Program(std::string name, std::string text) : sources(std::move(name), std::move(text)) {}
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;
  ~Program() = default;

  [[nodiscard]] Index first_label() const { return size_of(commands); }
  [[nodiscard]] Index first_reward() const { return first_label() + size_of(labels); }

  Sources sources;
  bool is_chain = false;
  bool has_rival_writers = false;  ///< two modules write the same global variable under actions
  Variables variables;
  Terms terms;
  ValuePool<Rational> values;

  /// The one initial state, unless there is a condition for them.
  std::vector<PackedWord> initial_state;
  std::optional<Term> initial_condition;
  Span initial_text;

  std::vector<Command> commands;
  std::vector<PartyNode> parties;
  std::vector<Rule> rules;
  std::vector<std::string> labels;
  std::vector<std::string> structures;
  std::vector<Reward> rewards;
  Index state_reward_count = 0;
  GuardIndex guards;

  struct Evaluated {
    Index number;
    Int low;
    Packing::Field field;
  };
  /// The variables that exploration must unpack. Many are only looked up in the rows of `guards`.
  std::vector<Evaluated> evaluated;
};

}  // namespace cpa::detail::language
