#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/io/detail/common/parsed_model.hpp>
#include <cpa/io/options.hpp>
#include <cpa/model/detail/copy.hpp>

namespace cpa::detail {

/// Refuses a model by its kind, as a file names it.
[[noreturn, gnu::noinline]] inline void refuse_kind(std::string_view kind) {
  const std::string name = lower_case(kind);
  std::string description = "a model of type " + shown(kind);
  if (name == "ctmc") description = "a continuous-time Markov chain (CTMC)";
  if (name == "ctmdp") description = "a continuous-time MDP (CTMDP)";
  if (name == "ma" || name == "markov automaton") {
    description = "a Markov automaton, which has continuous time";
  }
  if (name == "pomdp") description = "a partially observable MDP (POMDP)";
  if (name == "parametric") description = "a parametric model";
  if (name == "interval" || name == "imdp" || name == "idtmc") description = "an interval model";
  if (name == "game" || name == "smg" || name == "s2pg") description = "a stochastic game";
  throw InvalidArgument("this is " + description +
                        "; only DTMCs, MDPs and transition systems are supported");
}

inline std::string unnamed_structure(std::size_t position) {
  return "rew" + std::to_string(position);
}

/// A model as PRISM and Storm see it: decimals may be rounded, and the labels `init` and `deadlock`
/// have a meaning. Its transitions are added and closed; labels may come before or after that.
class MarkovModel {
 public:
  MarkovModel(const std::string& name, const ReadOptions& options)
      : parsed_(Decimals::rounded, options.limits),
        notice_(notice_about(name, options.notice)),
        drop_deadlock_loops_(options.drop_deadlock_loops) {
    label("init");
    label("deadlock");
  }

  ParsedModel& parsed() { return parsed_; }
  void notice(const std::string& message) const { notice_(message); }

  void notice_mixed_actions() const {
    notice_("where the branches of a state name different actions, its choice is read as unnamed");
  }

  static constexpr Index init_label = 0;
  Index label(std::string_view name) {
    return label_ids_.get(name, [&](std::string_view) {
      labelled_.emplace_back();
      return labels_.intern(require_utf8(name));
    });
  }
  void add_label(Index label, StateId state) { labelled_[label].push_back(state); }

  /// The states that have a label so far, ascending.
  const std::vector<StateId>& labelled(Index label) { return make_set(labelled_[label]); }

  /// Ends the transitions. From now on, values live in `data()`.
  void close(std::size_t state_count, std::vector<std::string> structures = {}) {
    if (state_count == 0) throw InvalidArgument("the model has no states");
    parsed_.assembler().add_initial(Distribution<Rational>::dirac(0));  // until `finish`
    automaton_ = parsed_.finish(state_count, std::move(structures));
    parsed_.numbers().move_to(data().values);
  }
  AutomatonData<Rational>& data() { return Access::data(*automaton_); }

  void start_at_zero_by_default() {
    if (!labelled_[init_label].empty()) return;
    add_label(init_label, 0);
    notice_("no file marks a state as 'init', so state 0 is initial");
  }

  Automaton<Rational> finish() {
    if (labelled(init_label).empty())
      throw InvalidArgument("no state is marked as initial ('init')");
    data().initial.clear();
    for (const StateId state : labelled_[init_label]) {
      data().initial.push_back(Distribution<Rational>::dirac(state));
    }
    for (Index id = deadlock_label + 1; id < labels_.size(); ++id) {
      labelled(id);
      data().label_names.push_back(labels_.names()[id]);
      data().labelled.push_back(std::move(labelled_[id]));
    }
    if (const std::string& change = parsed_.numbers().first_change(); !change.empty()) {
      notice_("rounded decimals are read as the fractions they stand for, such as " + change);
    }
    return drop_deadlock_loops_ ? without_deadlock_loops() : std::move(*automaton_);
  }

 private:
  static constexpr Index deadlock_label = 1;

  Automaton<Rational> without_deadlock_loops() {
    const TransitionTable& table = data().table;
    std::vector<bool> added(table.transition_count());
    for (const StateId state : labelled_[deadlock_label]) {
      const auto branches = table.branches_from(state);
      if (branches.size() != 1 || branches[0].target != state) continue;
      const TransitionId loop = table.transitions(state)[0];
      added[loop] = table.action[loop] == tau;
    }
    return keep_transitions(*automaton_, [&](TransitionId id) { return !added[id]; });
  }

  ParsedModel parsed_;
  Notice notice_;
  bool drop_deadlock_loops_;
  TextMemo label_ids_;
  NamePool labels_;
  std::vector<std::vector<StateId>> labelled_;
  std::optional<Automaton<Rational>> automaton_;
};

}  // namespace cpa::detail
