#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/io/detail/common/model_kind.hpp>
#include <cpa/io/detail/language/compile/declarations.hpp>
#include <cpa/io/detail/language/syntax/parser.hpp>
#include <cpa/support/monitor.hpp>

namespace cpa::detail::language {

/// Checks the commands, labels and rewards of a program, and lays them out for exploration.
class Compiler {
 public:
  Compiler(const ProgramSyntax& syntax, Program& program, Settings& settings, const Notice& notice,
           Monitor& monitor)
      : syntax_(syntax),
        program_(program),
        settings_(settings),
        notice_(notice),
        monitor_(monitor),
        declarations_(syntax, program, settings) {
    actions_.intern("");
  }

  void run() && {
    program_.is_chain = syntax_.is_chain;
    if (syntax_.initial) {
      program_.initial_condition = condition(*syntax_.initial, "the condition of init ... endinit");
      program_.initial_text = syntax_.initial->text;
    }
    std::vector<Parties> modules;
    for (const Module& module : declarations_.modules()) modules.push_back(parties_of(module));
    add_rules(Synchroniser(syntax_, std::move(modules), actions_).system());
    for (const Definition& label : syntax_.labels) add_label(label.name, *label.value);
    const std::vector<Term> reward_guards = add_rewards();
    add_defined_labels();
    conditions_.insert(conditions_.end(), reward_guards.begin(), reward_guards.end());
    program_.guards = GuardIndex(program_.terms, program_.variables, conditions_);
  }

 private:
  using Module = Declarations::Module;

  Term condition(const Expression& expression, std::string_view role) {
    return declarations_.global().checker().term(expression, Type::boolean, role);
  }

  Amount amount(const Term& term) {
    if (term.op != Op::constant && term.op != Op::fraction) return {term};
    return {term, program_.values.intern(program_.terms[term].bounds.low)};
  }

  Parties parties_of(const Module& module) {
    Parties parties;
    for (const CommandSyntax& syntax : module.body->commands) {
      monitor_.tick();
      const Index action = actions_.intern(module.scope->renamed(syntax.action));
      Party& party = parties[action];
      party.kind = Party::Kind::commands;
      party.commands.push_back(size_of(commands_));
      commands_.push_back(command(syntax, module));
    }
    return parties;
  }

  Command command(const CommandSyntax& syntax, const Module& module) {
    TypeChecker checker = module.scope->checker();
    Command command{syntax.text, module.name, checker.term(syntax.guard, Type::boolean, "a guard")};
    Rational sum;
    bool is_plain = true;
    for (const auto& [probability, assignments] : syntax.updates) {
      Update update{{{}, one_value}, syntax.text};
      if (probability) {
        update = {amount(checker.term(*probability, Type::real, "a probability")),
                  probability->text};
      }
      std::vector<Index> written;
      for (const auto& [name, value] : assignments) {
        const Term variable = target(name, syntax, module);
        const auto number = static_cast<Index>(variable.value);
        if (std::find(written.begin(), written.end(), number) != written.end()) {
          fail(name, "the update sets ", shown(program_.variables[number].name), " twice");
        }
        written.push_back(number);
        const std::string role = "the new value of " + shown(program_.variables[number].name);
        assign(update, {number, checker.term(value, variable.type, role), name});
      }
      const ValueId known = update.probability.known;
      if (known == zero_value) continue;
      is_plain = is_plain && known != no_index && program_.values[known].sign() > 0;
      if (is_plain) sum += program_.values[known];
      command.updates.push_back(std::move(update));
    }
    command.is_checked = is_plain && sum == 1;
    return command;
  }

  /// The variable that an assignment sets.
  Term target(Span name, const CommandSyntax& command, const Module& module) {
    const std::string_view meant = module.scope->renamed(name);
    if (!declarations_.symbols().has(meant, Symbols::Kind::variable)) {
      fail(name, "there is no variable named ", shown(meant),
           declarations_.symbols().nearest(meant));
    }
    const Term variable = *declarations_.symbols().by_name.at(meant).term;
    const auto number = static_cast<Index>(variable.value);
    if (number < declarations_.global_count()) {
      if (command.action.empty()) return variable;
      fail(name, "a command with an action cannot write the global variable ", shown(meant));
    }
    if (number < module.first_variable || number >= module.last_variable) {
      fail(name, "the module ", shown(module.name), " cannot write ", shown(meant),
           ", which is a variable of another module");
    }
    return variable;
  }

  void assign(Update& update, const Update::Assignment& assignment) const {
    const Variable& variable = program_.variables[assignment.variable];
    const Term& value = assignment.value;
    if (value.op == Op::variable && std::cmp_equal(value.value, assignment.variable)) return;
    if (value.op != Op::constant || !variable.admits(value.value)) {
      return update.assignments.push_back(assignment);
    }
    const Packing::Field field = program_.variables.packing()[assignment.variable];
    auto& all = update.overwrites;
    auto same_word = std::find_if(all.begin(), all.end(),
                                  [&](const auto& known) { return known.word == field.word; });
    if (same_word == all.end()) same_word = all.insert(all.end(), {field.word, 0, 0});
    same_word->mask |= field.mask << field.shift;
    same_word->bits |= PackedWord{variable.offset(value.value)} << field.shift;
  }

  void add_rules(const Parties& system) {
    if (system.contains(actions_.find("tau"))) {
      notice_("the action named 'tau' is read as internal, like the unnamed choices");
    }
    for (const auto& [action, party] : system) {
      rule_of_[action] = size_of(program_.rules);
      const Index root = size_of(program_.parties);
      program_.parties.emplace_back();
      lay_out(party, root);
      program_.rules.push_back({action == unnamed_action ? "tau" : actions_.names()[action], root,
                                size_of(program_.commands)});
    }
  }

  void lay_out(const Party& party, Index node) {
    if (party.kind == Party::Kind::commands) {
      const Index first = size_of(program_.commands);
      for (const Index command : party.commands) {
        commands_[command].rule = size_of(program_.rules);
        conditions_.push_back(commands_[command].guard);
        program_.commands.push_back(std::move(commands_[command]));
      }
      program_.parties[node] = {party.kind, first, size_of(program_.commands)};
      return;
    }
    const Index first = size_of(program_.parties);
    program_.parties.resize(first + party.members.size());
    program_.parties[node] = {party.kind, first, size_of(program_.parties)};
    for (const Index i : ids_below(party.members.size())) lay_out(party.members[i], first + i);
  }

  void add_label(Span name, const Expression& expression) {
    if (name == "init" || name == "deadlock") {
      fail(name, "the label ", shown(name), " is built in, and cannot be defined");
    }
    const Term term = condition(expression, "a label");
    if (!labels_.try_emplace(name, term).second) {
      fail(name, "there is already a label named ", shown(name));
    }
    program_.labels.emplace_back(name);
    conditions_.push_back(term);
  }

  /// A definition serves the programs that know all of its names.
  void add_defined_labels() {
    declarations_.symbols().labels = labels_;
    for (Settings::Setting& given : settings_.labels) {
      const std::string role = "the definition of " + shown(given.name);
      const Expression expression = parse_expression(program_.sources.add(role, given.expression));
      if (const Span unknown = first_unknown(expression); !unknown.empty()) {
        given.pass_over(program_.sources.name(), "has nothing named " + shown(unknown) +
                                                     declarations_.symbols().nearest(unknown));
        settings_.remarks.push_back(program_.sources.name() + ": " + role +
                                    " does not apply, since nothing here is named " +
                                    shown(unknown));
        continue;
      }
      const Span name = program_.sources.add(role, given.name);
      add_label(name, expression);
      declarations_.symbols().labels[name] = labels_.at(name);
      given.has_served = true;
    }
  }

  Span first_unknown(const Expression& expression) {
    const Span word = expression.word;
    if (expression.kind == Expression::Kind::label && !labels_.contains(word))
      return expression.text;
    if (expression.kind == Expression::Kind::name &&
        !declarations_.symbols().by_name.contains(word)) {
      return word;
    }
    for (const Expression& operand : expression.operands) {
      if (const Span unknown = first_unknown(operand); !unknown.empty()) return unknown;
    }
    return {};
  }

  /// Gives the rewards' guards.
  std::vector<Term> add_rewards() {
    // The state rewards, and then those of each rule.
    std::vector<std::vector<std::pair<Term, Reward>>> groups(program_.rules.size() + 1);
    for (const RewardsSyntax& rewards : syntax_.rewards) {
      const Index structure = add_structure(rewards.name);
      for (const auto& [action, guard, value] : rewards.items) {
        const Index number = action ? actions_.find(*action) : unnamed_action;
        if (number == no_index) fail(*action, "no module has the action ", shown(*action));
        const Term its_guard = condition(guard, "the guard of a reward");
        const Term its_value = declarations_.global().checker().term(value, Type::real, "a reward");
        if (action && !rule_of_.contains(number)) continue;
        groups[action ? rule_of_[number] + 1 : 0].emplace_back(
            its_guard, Reward{structure, amount(its_value)});
      }
    }
    std::vector<Term> guards;
    program_.state_reward_count = size_of(groups.front());
    for (const Index group : ids_below(groups.size())) {
      if (group > 0) program_.rules[group - 1].first_reward = size_of(guards);
      for (const auto& [guard, reward] : groups[group]) {
        guards.push_back(guard);
        program_.rewards.push_back(reward);
      }
      if (group > 0) program_.rules[group - 1].last_reward = size_of(guards);
    }
    return guards;
  }

  Index add_structure(Span given_name) {
    const Index position = size_of(program_.structures);
    std::string name = given_name.empty() ? unnamed_structure(position) : std::string(given_name);
    if (position_of(program_.structures, name) != no_index) {
      fail(given_name, "there is already a reward structure named ", shown(name));
    }
    program_.structures.push_back(std::move(name));
    return position;
  }

  const ProgramSyntax& syntax_;
  Program& program_;
  Settings& settings_;
  const Notice& notice_;
  Monitor& monitor_;
  Declarations declarations_;
  NamePool actions_;
  std::vector<Command> commands_;   // in the order of the text
  std::map<Index, Index> rule_of_;  // by action
  std::map<std::string_view, Term> labels_;
  std::vector<Term> conditions_;
};

}  // namespace cpa::detail::language
