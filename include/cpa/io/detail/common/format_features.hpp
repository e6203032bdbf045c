#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/io/detail/common/deadlocks.hpp>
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

/// Throws `InvalidArgument` unless the automaton can be the one that was read from there.
inline void require_origin_of(const Automaton<Rational>& automaton, const Origin& origin) {
  const std::vector<StateId>& deadlocks = origin.deadlocks;
  const auto& rows = origin.state_rewards.row_of;
  const auto& structures = origin.state_rewards.structures;
  bool fits = (deadlocks.empty() || deadlocks.back() < automaton.state_count()) &&
              std::adjacent_find(deadlocks.begin(), deadlocks.end(), std::greater_equal<>()) ==
                  deadlocks.end();
  if (!rows.empty()) {
    const std::size_t count = structures.empty() ? 0 : structures[0].values.size();
    fits = fits && rows.size() == automaton.state_count() &&
           *std::max_element(rows.begin(), rows.end()) < count &&
           std::all_of(
               structures.begin(), structures.end(),
               [&](auto& one) { return one.values.size() == count; });
  }
  if (!fits) throw InvalidArgument("the origin is not that of a model with these states");
}

/// The automaton's structures that rewarded states in its file. `origin` may be null.
inline std::vector<std::string> state_rewarded(const Automaton<Rational>& automaton,
                                               const Origin* origin) {
  if (origin == nullptr) return {};
  const auto& given = origin->state_rewards.structures;
  std::vector<std::string> names = automaton.structures();
  std::erase_if(names, [&](const std::string& name) {
    return std::none_of(given.begin(), given.end(), [&](auto& one) { return one.name == name; });
  });
  return names;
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

inline void report_omissions(const Automaton<Rational>& automaton, const FormatFeatures& features,
                             const Notice& notice) {
  const auto omit = [&](const std::string& what, const std::vector<std::string>& names) {
    if (names.empty()) return;
    notice(std::string(features.format) + " cannot hold " + what +
           "; left out: " + list_names(names));
  };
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

/// `init` has a meaning of its own, and `deadlock` fits only states that do nothing, or that had
/// it.
inline void check_reserved_labels(const Automaton<Rational>& automaton, std::string_view format,
                                  const Origin* origin, const Notice& notice) {
  if (position_of(automaton.labels(), "init") != no_index)
    refuse_name(format, "label", "init", "that name has a meaning of its own there");
  if (!has_deadlock_label(automaton)) return;
  for (const StateId state : deadlocks_of(automaton, origin)) {
    const auto own = automaton.transitions(state);
    const auto idles = [&](TransitionId id) {
      return is_idle_loop(Access::data(automaton), state, id);
    };
    if (std::all_of(own.begin(), own.end(), idles) ||
        (origin != nullptr &&
         std::binary_search(origin->deadlocks.begin(), origin->deadlocks.end(), state)))
      continue;
    refuse_name(format, "label", deadlock_name,
                "there it marks deadlocks, and state " + automaton.state_name(state) + " is none");
  }
  notice("when this file is read, its label 'deadlock' counts only if --labels names it");
}

/// The states without transitions that the format cannot hold so. PRISM takes each for a deadlock,
/// which is wrong where the automaton's own label says that it is not.
inline std::vector<StateId> states_to_loop(const Automaton<Rational>& automaton,
                                           const FormatFeatures& features) {
  if (!features.deadlocks) return states_without_transitions(automaton);
  if (!features.markov_model || !has_deadlock_label(automaton)) return {};
  const std::vector<StateId> marked = deadlocks_of(automaton, nullptr);
  std::vector<StateId> states = states_without_transitions(automaton);
  std::erase_if(states, [&](StateId state) {
    return std::binary_search(marked.begin(), marked.end(), state);
  });
  return states;
}

/// The automaton with what the format needs added, or nothing if it needs nothing.
inline std::optional<Automaton<Rational>> adapted_to_format(const Automaton<Rational>& automaton,
                                                            const FormatFeatures& features,
                                                            const Origin* origin,
                                                            const Notice& notice) {
  const std::string format(features.format);
  if (features.markov_model) check_reserved_labels(automaton, format, origin, notice);
  const auto& initial = automaton.initial();
  const bool new_start = features.markov_model
                             ? std::any_of(initial.begin(), initial.end(),
                                           [](const auto& start) { return start.size() > 1; })
                             : initial.size() > 1;
  const std::vector<StateId> stuck = states_to_loop(automaton, features);
  if (!new_start && stuck.empty()) return std::nullopt;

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
  for (const StateId state : stuck)
    out.add_transition(state, tau, Distribution<Rational>::dirac(state));
  if (!stuck.empty()) {
    notice(
        format + " needs a choice in every state" + (features.deadlocks ? " but deadlocks" : "") +
        (has_deadlock_label(automaton) ? "; a self-loop is"
                                       : "; a self-loop and the label 'deadlock' are") +
        " added to " + std::to_string(stuck.size()) + (stuck.size() == 1 ? " state" : " states"));
  }
  return std::move(out).finish(automaton.state_count() + (new_start ? 1 : 0));
}

}  // namespace cpa::detail
