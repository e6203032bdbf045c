#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/io/detail/common/deadlocks.hpp>
#include <cpa/io/detail/common/model_kind.hpp>
#include <cpa/io/detail/common/parsed_model.hpp>
#include <cpa/io/detail/common/state_rewards.hpp>
#include <cpa/io/options.hpp>
#include <cpa/model/detail/copy.hpp>

namespace cpa::detail {

/// A model as PRISM and Storm see it: decimals may be rounded, and the labels `init` and `deadlock`
/// have a meaning. Its transitions are added and closed; labels may come before or after that.
class MarkovModel {
 public:
  MarkovModel(const std::string& name, const ReadOptions& options)
      : parsed_(Decimals::rounded, options.limits),
        notice_(notice_about(name, options.notice)),
        drop_deadlock_loops_(options.drop_deadlock_loops),
        counts_deadlocks_(options.deadlock_label),
        origin_(options.origin) {
    label("init");
    label(deadlock_name);
  }

  ParsedModel& parsed() { return parsed_; }
  /// A message that was given before is not repeated.
  void notice(const std::string& message) {
    if (const Index known = said_.size(); said_.intern(message) == known) notice_(message);
  }

  // What several formats have to say.
  [[gnu::noinline]] void notice_mixed_actions() {
    notice("where the branches of a state name different actions, its choice is read as unnamed");
  }
  [[gnu::noinline]] void notice_averaged_rewards() {
    notice(
        "where the branches of a choice have different rewards, their expected value is its cost");
  }
  [[gnu::noinline]] void notice_lost_rewards() {
    notice(
        "the rewards of states without transitions are left out, since only transitions have "
        "costs");
  }
  /// PRISM's files do not tell which engine wrote them. `guess` is about one state of a chain.
  void notice_unknown_engine(const std::string& guess) {
    notice(guess +
           "; but PRISM's symbolic engines, its default, write the mean of them all, and then the "
           "cost is wrong; read the program itself, or a UMB export made under -explicit");
  }
  void notice_named_tau() {
    notice("the action named 'tau' is read as internal, like the unnamed choices");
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

  [[nodiscard]] bool keeps_state_rewards() const { return origin_ != nullptr; }
  /// As for `state_rewards_of`, once the model is closed and its structures are named.
  void keep_state_rewards(std::vector<CostId> row_of, const CostVectors& rows) {
    if (origin_ != nullptr)
      origin_->state_rewards = state_rewards_of(std::move(row_of), rows, data());
  }

  /// `alone` tells that the model is no file, and so has no siblings.
  void start_at_zero_by_default(bool alone) {
    if (!labelled_[init_label].empty()) return;
    add_label(init_label, 0);
    notice_(std::string("no file marks a state as 'init', so state 0 is initial") +
            (alone ? "; no labels or rewards are found beside a stream" : ""));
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
    if (parsed_.names_tau()) notice_named_tau();
    std::vector<StateId> loops = deadlock_loops();
    if (origin_ != nullptr) origin_->deadlocks = std::move(labelled_[deadlock_label]);
    if (drop_deadlock_loops_) return without_transitions_of(loops);
    if (origin_ != nullptr) origin_->deadlock_loops = std::move(loops);
    return std::move(*automaton_);
  }

 private:
  static constexpr Index deadlock_label = 1;

  /// The states labelled `deadlock` that have just a self-loop, unnamed or named by its position.
  std::vector<StateId> deadlock_loops() {
    const TransitionTable& table = data().table;
    std::vector<StateId> loops;
    bool said = false;
    for (const StateId state : labelled(deadlock_label)) {
      const auto own = table.transitions(state);
      if (own.empty()) continue;
      if (own.size() == 1 && is_idle_loop(data(), state, own[0])) {
        loops.push_back(state);
      } else if (!counts_deadlocks_ && !std::exchange(said, true)) {
        notice("the label 'deadlock' counts only if --labels names it, although state " +
               std::to_string(state) + " has it and is no deadlock");
      }
    }
    return loops;
  }

  Automaton<Rational> without_transitions_of(const std::vector<StateId>& loops) {
    const TransitionTable& table = data().table;
    std::vector<bool> added(table.transition_count());
    for (const StateId state : loops) {
      const TransitionId loop = table.transitions(state)[0];
      added[loop] = true;
      if (table.cost[loop] != no_cost) notice_lost_rewards();
    }
    return keep_transitions(*automaton_, [&](TransitionId id) { return !added[id]; });
  }

  ParsedModel parsed_;
  Notice notice_;
  NamePool said_;
  bool drop_deadlock_loops_;
  bool counts_deadlocks_;
  Origin* origin_;
  TextMemo label_ids_;
  NamePool labels_;
  std::vector<std::vector<StateId>> labelled_;
  std::optional<Automaton<Rational>> automaton_;
};

}  // namespace cpa::detail
