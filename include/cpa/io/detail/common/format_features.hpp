#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/io/detail/common/text.hpp>
#include <cpa/io/options.hpp>
#include <cpa/model/detail/copy.hpp>

// Adapting a model to another tool's format. Nothing is changed or left out without a notice.

namespace cpa::detail {

struct FormatFeatures {
  std::string_view format;  // as a message calls it
  /// Labels, costs and a set of initial states, or else only one initial distribution.
  bool markov_model = true;
  bool deadlocks = false;
  bool empty_labels = false;
  bool unused_actions = false;
  bool valuations = false;
};

[[noreturn]] inline void refuse_name(std::string_view format, std::string_view kind,
                                     std::string_view name, std::string_view rule) {
  const std::string remedy =
      kind == "action"
          ? "--rename OLD=NEW"
          : (kind == "label" ? "--rename-label OLD=NEW, leave it out with --labels or --no-labels"
                             : "--rename-structure OLD=NEW, leave it out with --structures");
  throw InvalidArgument(std::string(format) + " cannot hold the " + std::string(kind) + ' ' +
                        shown(name) + ": " + std::string(rule) + "; rename it with " + remedy +
                        ", or write .cpa");
}

inline std::vector<bool> used_actions(const Automaton<Rational>& automaton) {
  std::vector<bool> used(automaton.actions().size());
  for (const ActionId action : Access::data(automaton).table.action) used[action] = true;
  return used;
}

inline std::vector<bool> used_values(const Automaton<Rational>& automaton) {
  const auto& data = Access::data(automaton);
  std::vector<bool> used(data.values.size());
  for (const StoredBranch branch : data.table.all_branches) used[branch.probability] = true;
  for (const CostId cost : data.table.cost) {
    for (const ValueId value : data.costs[cost]) used[value] = true;
  }
  return used;
}

/// What to write for each action: `internal`, or `spell(name)`. An unused one is not spelt.
template <class Spell>
std::vector<std::string> action_texts(const Automaton<Rational>& automaton,
                                      std::string_view internal, const Spell& spell) {
  const std::vector<bool> used = used_actions(automaton);
  std::vector<std::string> texts(used.size(), std::string(internal));
  for (const ActionId action : ids_below(used.size())) {
    if (used[action] && !automaton.is_internal(action)) {
      texts[action] = spell(require_utf8(automaton.actions()[action]));
    }
  }
  return texts;
}

/// Such a model is written as a Markov chain, so that properties without min or max apply.
inline bool is_chain(const Automaton<Rational>& automaton) {
  const auto states = automaton.states();
  return std::all_of(states.begin(), states.end(),
                     [&](StateId state) { return automaton.transitions(state).size() <= 1; });
}

/// Ascending. Each initial distribution must be sure of its state.
inline std::vector<StateId> initial_states(const Automaton<Rational>& automaton) {
  std::vector<StateId> states;
  for (const auto& start : automaton.initial()) states.push_back(start[0].target);
  std::sort(states.begin(), states.end());
  return states;
}

inline std::vector<StateId> deadlock_states(const Automaton<Rational>& automaton) {
  std::vector<StateId> states;
  for (const StateId state : automaton.states()) {
    if (automaton.transitions(state).empty()) states.push_back(state);
  }
  return states;
}

/// Goes through the states in ascending order, and tells which of some sets each is in.
class SetsByState {
 public:
  void add(const std::vector<StateId>& states, Index set) {
    for (const StateId state : states) members_.emplace_back(state, set);
  }
  template <class Visit>
  void visit(StateId state, const Visit& visit) {
    if (!std::exchange(sorted_, true)) std::sort(members_.begin(), members_.end());
    for (; next_ < members_.size() && members_[next_].first == state; ++next_) {
      visit(members_[next_].second);
    }
  }

 private:
  std::vector<std::pair<StateId, Index>> members_;
  std::size_t next_ = 0;
  bool sorted_ = false;
};

/// PRISM and Storm compute in doubles unless they are told otherwise.
inline void report_extreme_values(const Automaton<Rational>& automaton, const Notice& notice) {
  const ValuePool<Rational>& values = Access::data(automaton).values;
  std::vector<bool> used;
  for (const ValueId id : ids_below(values.size())) {
    if (values[id] == 0 || std::isnormal(values[id].to_double())) continue;
    if (used.empty()) used = used_values(automaton);
    if (!used[id]) continue;
    return notice("no double holds " + shown(values[id].to_string()) +
                  ", so outside their exact modes PRISM and Storm take it for " +
                  (abs(values[id]) < 1 ? "about 0" : "infinity"));
  }
}

inline void report_omissions(const Automaton<Rational>& automaton, const FormatFeatures& features,
                             const Notice& notice) {
  const auto omit = [&](const std::string& what, const std::vector<std::string>& names) {
    if (names.empty()) return;
    notice(std::string(features.format) + " cannot hold " + what +
           "; left out: " + list_names(names));
  };
  if (features.markov_model) report_extreme_values(automaton, notice);
  if (!features.markov_model) {
    omit("costs", automaton.structures());
    omit("state labels", automaton.labels());
  } else if (!features.empty_labels) {
    std::vector<std::string> empty;
    for (const Index label : ids_below(automaton.labels().size())) {
      if (automaton.labelled(label).empty()) empty.push_back(automaton.labels()[label]);
    }
    omit("labels without states", empty);
  }
  const std::vector<bool> used = used_actions(automaton);
  std::vector<std::string> internal;
  std::vector<std::string> unused;
  for (ActionId action = tau + 1; action < used.size(); ++action) {
    if (used[action] != automaton.is_internal(action)) continue;
    (used[action] ? internal : unused).push_back(automaton.actions()[action]);
  }
  omit("the names of internal actions", internal);
  if (!features.unused_actions) omit("actions without transitions", unused);
  const StateNames& names = Access::data(automaton).state_names;
  if (!names.empty() && (names.valuations() == nullptr || !features.valuations)) {
    notice(std::string(features.format) + " cannot hold the names of states; they are numbered");
  }
}

/// The automaton with what the format needs added, or nothing if it needs nothing.
inline std::optional<Automaton<Rational>> adapted_to_format(const Automaton<Rational>& automaton,
                                                            const FormatFeatures& features,
                                                            const Notice& notice) {
  const std::string format(features.format);
  for (const char* reserved : {"init", "deadlock"}) {
    if (!features.markov_model || position_of(automaton.labels(), reserved) == no_index) continue;
    refuse_name(format, "label", reserved, "that name has a meaning of its own there");
  }
  const auto& initial = automaton.initial();
  const bool new_start = features.markov_model
                             ? std::any_of(initial.begin(), initial.end(),
                                           [](const auto& start) { return start.size() > 1; })
                             : initial.size() > 1;
  const auto deadlocks = features.deadlocks ? std::vector<StateId>() : deadlock_states(automaton);
  if (!new_start && deadlocks.empty()) return std::nullopt;

  Assembler<Rational> out(automaton.structures());
  Copier<Rational> copier(automaton, out);
  copier.copy_states(KeepId{});
  const auto start = static_cast<StateId>(automaton.state_count());
  if (new_start) {
    for (const auto& target : initial) out.add_transition(start, tau, target);
    out.add_initial(Distribution<Rational>::dirac(start));
    notice(format + " cannot hold " +
           (features.markov_model ? "an initial distribution" : "several initial states") +
           "; the new initial state " + std::to_string(start) + " leads there by an internal step");
  } else {
    copier.copy_initial(KeepId{});
  }
  for (const StateId state : deadlocks) {
    out.add_transition(state, tau, Distribution<Rational>::dirac(state));
    out.add_label(out.label("deadlock"), state);
  }
  if (!deadlocks.empty()) {
    notice(format + " needs a choice in every state; a self-loop and the label 'deadlock' are " +
           "added to " + std::to_string(deadlocks.size()) +
           (deadlocks.size() == 1 ? " state" : " states"));
  }
  return std::move(out).finish(automaton.state_count() + (new_start ? 1 : 0));
}

}  // namespace cpa::detail
