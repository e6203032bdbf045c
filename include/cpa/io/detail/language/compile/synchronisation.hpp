#pragma once

// Which commands fire together. Each action of the whole system gets a tree of "all of" and "any
// of" over groups of commands. Listing the combinations instead would take exponential room.

#include <algorithm>
#include <cstddef>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/io/detail/common/text.hpp>
#include <cpa/io/detail/language/syntax/tree.hpp>
#include <cpa/model/detail/names.hpp>
#include <cpa/support/id_range.hpp>

namespace cpa::detail::language {

/// The number of [] among a program's actions.
inline constexpr Index unnamed_action = 0;

struct Party {
  enum class Kind { commands, all, any };
  Kind kind = Kind::any;          // of nobody, which is how a blocked action stays in the alphabet
  std::vector<Index> commands{};  ///< those of one module with one action
  std::vector<Party> members{};
};

/// The parties of a process, by action. The actions are its alphabet.
using Parties = std::map<Index, Party>;

/// Works out the parties of the whole system from those of its modules.
class Synchroniser {
 public:
  /// `modules` gives the parties of those in `syntax`. Renaming adds to `actions`.
  Synchroniser(const ProgramSyntax& syntax, std::vector<Parties> modules, NamePool& actions)
      : syntax_(syntax), modules_(std::move(modules)), actions_(actions) {
    for (const ModuleSyntax& module : syntax.modules) module_names_.intern(module.name);
  }

  Parties system() {
    if (syntax_.systems.empty()) {
      Parties all;
      for (Parties& module : modules_) join(all, std::move(module), Process::Kind::parallel, {});
      return all;
    }
    const SystemSyntax* main = &syntax_.systems.front();
    for (const SystemSyntax& system : syntax_.systems) {
      const Index known = system_names_.size();
      if (system_names_.intern(system.name) != known) {
        fail(system.name, "there is a second system ",
             system.name.empty() ? "without a name" : "named " + shown(system.name));
      }
      if (system.name.empty()) main = &system;
      declare_actions(system.process);
    }
    is_open_.resize(syntax_.systems.size());
    is_checked_.resize(syntax_.systems.size());
    Parties all = whole(*main);
    for (const Index module : ids_below(modules_.size())) {
      if (is_used_[module]) continue;
      fail(main->name, "the system lacks the module ", shown(syntax_.modules[module].name));
    }
    for (const Index other : ids_below(syntax_.systems.size())) {
      if (!is_checked_[other]) whole(syntax_.systems[other]);  // for its errors
    }
    return all;
  }

 private:
  using Kind = Process::Kind;

  void declare_actions(const Process& process) {
    for (const Process& operand : process.operands) declare_actions(operand);
    if (process.kind != Kind::renamed) return;
    for (const Rename& rename : process.actions) actions_.intern(rename.to);
  }

  Parties whole(const SystemSyntax& system) {
    is_used_.assign(modules_.size(), false);
    return referenced(system.name);
  }

  Parties referenced(Span name) {
    const Index system = system_names_.find(name);
    if (system == no_index) fail(name, "there is no system named ", shown(name));
    if (is_open_[system]) {
      fail(name, "the system ", shown(name), " is defined in terms of itself, which is a cycle");
    }
    is_open_[system] = is_checked_[system] = true;
    Parties parties = parties_of(syntax_.systems[system].process);
    is_open_[system] = false;
    return parties;
  }

  Parties module(Span name) {
    const Index module = module_names_.find(name);
    if (module == no_index) fail(name, "there is no module named ", shown(name));
    if (is_used_[module]) fail(name, "the system has the module ", shown(name), " twice");
    is_used_[module] = true;
    return modules_[module];
  }

  Parties parties_of(const Process& process) {
    const Nesting nesting(depth_, process.text);
    if (process.kind == Kind::module) return module(process.text);
    if (process.kind == Kind::reference) return referenced(process.text);
    const std::map<Index, Index> listed = listed_actions(process);
    Parties result = parties_of(process.operands.front());
    for (const Process& operand : std::span(process.operands).subspan(1)) {
      join(result, parties_of(operand), process.kind, listed);
    }
    if (process.operands.size() > 1) return result;
    Parties relabelled;
    for (auto& [action, party] : result) {
      const auto image = listed.find(action);
      add(relabelled, image == listed.end() ? action : image->second, std::move(party), false);
    }
    return relabelled;
  }

  /// Each with what hiding or renaming makes of it.
  [[nodiscard]] std::map<Index, Index> listed_actions(const Process& process) const {
    std::map<Index, Index> listed;
    for (const auto& [from, to] : process.actions) {
      const Index action = actions_.find(from);
      if (action == no_index) fail(from, "no module has the action ", shown(from));
      if (!listed.try_emplace(action, actions_.find(to)).second) {
        fail(from, "the action ", shown(from), " is listed twice");
      }
    }
    return listed;
  }

  static void join(Parties& left, Parties right, Kind kind, const std::map<Index, Index>& listed) {
    for (const auto& entry : listed) {
      if (!left.contains(entry.first) && !right.contains(entry.first)) continue;
      left.try_emplace(entry.first);
      right.try_emplace(entry.first);
    }
    for (auto& [action, party] : right) {
      const bool together =
          kind == Kind::parallel ? action != unnamed_action : listed.contains(action);
      add(left, action, std::move(party), together);
    }
  }

  static void add(Parties& parties, Index action, Party party, bool together) {
    const auto [entry, added] = parties.try_emplace(action);
    Party& known = entry->second;
    if (added) {
      known = std::move(party);
      return;
    }
    const Party::Kind kind = together ? Party::Kind::all : Party::Kind::any;
    if (known.kind != kind) {
      Party first = std::exchange(known, {kind});
      known.members.push_back(std::move(first));
    }
    known.members.push_back(std::move(party));
  }

  const ProgramSyntax& syntax_;
  std::vector<Parties> modules_;
  NamePool& actions_;
  NamePool module_names_;
  NamePool system_names_;
  std::vector<bool> is_used_;     // by module
  std::vector<bool> is_open_;     // by system
  std::vector<bool> is_checked_;  // by system
  unsigned depth_ = 0;
};

}  // namespace cpa::detail::language
