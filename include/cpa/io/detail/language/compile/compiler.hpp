#pragma once

#include <map>
#include <optional>
#include <set>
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
        declarations_(syntax, program, settings),
        one_(TermBuilder(program.terms).constant(Type::integer, 1, "1")) {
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
    const RewardGroups rewards = check_rewards();
    add_defined_labels();
    index_conditions(rewards);
    find_evaluated();
  }

 private:
  using Module = Declarations::Module;
  /// The state rewards, and then those of each rule, with their guards.
  using RewardGroups = std::vector<std::vector<std::pair<Term, Reward>>>;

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
      Update update{amount(one_), syntax.text};
      if (probability) {
        update = {amount(checker.term(*probability, Type::real, "a probability")),
                  probability->text};
      }
      add_assignments(update, assignments, !syntax.action.empty(), module);
      const ValueId known = update.probability.known;
      if (known == zero_value) continue;
      is_plain = is_plain && known != no_index && program_.values[known].sign() > 0;
      if (is_plain) sum += program_.values[known];
      command.updates.push_back(std::move(update));
    }
    command.is_checked = is_plain && sum == 1;
    return command;
  }

  void add_assignments(Update& update, const std::vector<UpdateSyntax::Assignment>& assignments,
                       bool has_action, const Module& module) {
    std::set<Index> written;
    std::map<Index, Update::Overwrite> overwrites;  // by word
    for (const auto& [name, value] : assignments) {
      const Term variable = target(name, module);
      const auto number = static_cast<Index>(variable.value);
      const std::string shown_name = shown(program_.variables[number].name);
      if (!written.insert(number).second) fail(name, "the update sets ", shown_name, " twice");
      if (has_action && number < declarations_.global_count()) {
        update.globals.push_back({number, name});
        if (first_writer_.try_emplace(number, &module).first->second != &module) {
          program_.has_rival_writers = true;
        }
      }
      const Term term =
          module.scope->checker().term(value, variable.type, "the new value of " + shown_name);
      if (term.op == Op::constant && program_.variables[number].admits(term.value)) {
        const Packing::Field field = program_.variables.packing()[number];
        Update::Overwrite& overwrite = overwrites[field.word];
        overwrite.word = field.word;
        overwrite.mask |= field.mask << field.shift;
        overwrite.bits |= PackedWord{program_.variables[number].offset(term.value)} << field.shift;
      } else if (term.id != variable.id) {
        update.assignments.push_back({number, term, name});
      }
    }
    for (const auto& entry : overwrites) update.overwrites.push_back(entry.second);
  }

  /// The variable that an assignment sets.
  Term target(Span name, const Module& module) {
    const std::string_view meant = module.scope->renamed(name);
    if (!declarations_.symbols().has(meant, Symbols::Kind::variable)) {
      fail(name, "there is no variable named ", shown(meant),
           declarations_.symbols().nearest(meant));
    }
    const Term variable = *declarations_.symbols().by_name.at(meant).term;
    const auto number = static_cast<Index>(variable.value);
    if (number < declarations_.global_count()) return variable;
    if (number < module.first_variable || number >= module.last_variable) {
      fail(name, "the module ", shown(module.name), " cannot write ", shown(meant),
           ", which is a variable of another module; make it global");
    }
    return variable;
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
      fail(name, "the label ", shown(name),
           " is built in, and cannot be defined; choose another name");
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
    Span unknown;
    for_each_name(expression, [&](const Expression& name) {
      const bool is_known = name.kind == Expression::Kind::label
                                ? labels_.contains(name.word)
                                : declarations_.symbols().by_name.contains(name.word);
      if (!is_known && unknown.empty()) unknown = name.text;
    });
    return unknown;
  }

  RewardGroups check_rewards() {
    RewardGroups groups(program_.rules.size() + 1);
    for (const RewardsSyntax& rewards : syntax_.rewards) {
      const Index structure = add_structure(rewards.name);
      for (const auto& [action, guard, value] : rewards.items) {
        const Index number = action ? actions_.find(*action) : unnamed_action;
        if (number == no_index) {
          fail(*action, "no module has the action ", shown(*action), "; remove the reward",
               suggestion(*action, actions_.names()));
        }
        const Term its_guard = condition(guard, "the guard of a reward");
        const Term its_value = declarations_.global().checker().term(value, Type::real, "a reward");
        if (action && !rule_of_.contains(number)) continue;
        groups[action ? rule_of_[number] + 1 : 0].emplace_back(
            its_guard, Reward{structure, amount(its_value)});
      }
    }
    program_.state_reward_count = size_of(groups.front());
    return groups;
  }

  void index_conditions(const RewardGroups& groups) {
    std::vector<Index> first{0};
    for (const auto& group : groups) {
      for (const auto& [guard, reward] : group) {
        conditions_.push_back(guard);
        program_.rewards.push_back(reward);
      }
      first.push_back(size_of(conditions_));
    }
    program_.guards = GuardIndex(program_.terms, program_.variables, conditions_, std::move(first));
  }

  void find_evaluated() {
    std::vector<bool> is_seen;  // by term
    const auto is_new = [&](const Term& term) {
      if (term.id >= is_seen.size()) is_seen.resize(2 * std::size_t{term.id} + 1);
      if (is_seen[term.id]) return false;
      is_seen[term.id] = true;
      if (term.op != Op::variable) return true;
      const auto number = static_cast<Index>(term.value);
      const Variables& all = program_.variables;
      program_.evaluated.push_back({number, all[number].low, all.packing()[number]});
      return false;
    };
    const auto add = [&](const Term& term) { program_.terms.walk(term, is_new); };
    for (const Term& conjunct : program_.guards.rest()) add(conjunct);
    for (const Reward& reward : program_.rewards) add(reward.value.term);
    for (const Command& command : program_.commands) {
      for (const Update& update : command.updates) {
        add(update.probability.term);
        for (const Update::Assignment& assignment : update.assignments) add(assignment.value);
      }
    }
  }

  Index add_structure(Span given_name) {
    const Index position = size_of(program_.structures);
    std::string name = given_name.empty() ? unnamed_structure(position) : std::string(given_name);
    if (structure_names_.intern(name) != position) {
      fail(given_name, "there is already a reward structure named ", shown(name),
           "; give each its own name");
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
  Term one_;  // the probability of an update that has none
  NamePool actions_;
  NamePool structure_names_;
  std::map<Index, const Module*> first_writer_;  // of each global variable, under an action
  std::vector<Command> commands_;                // in the order of the text
  std::map<Index, Index> rule_of_;               // by action
  std::map<std::string_view, Term> labels_;
  std::vector<Term> conditions_;
};

}  // namespace cpa::detail::language
