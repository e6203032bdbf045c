#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/io/detail/number_reader.hpp>
#include <cpa/io/detail/text.hpp>
#include <cpa/io/limits.hpp>
#include <cpa/model/detail/assembler.hpp>

namespace cpa::detail {

/// Numbers vectors of costs before it is known how many structures there are.
class CostVectors {
 public:
  CostVectors() { trimmed_.intern({}); }

  CostId intern(std::span<const ValueId> costs) {
    while (!costs.empty() && costs.back() == zero_value) costs = costs.first(costs.size() - 1);
    return costs.empty() ? no_cost : trimmed_.intern(costs);
  }
  /// Without its trailing zeros.
  [[nodiscard]] std::span<const ValueId> operator[](CostId id) const { return trimmed_[id]; }

  /// Gives the automaton these structures, and these vectors under the same ids.
  void install(AutomatonData<Rational>& data, std::vector<std::string> structures) const {
    check(structures);
    data.costs.clear();
    std::vector<ValueId> row;
    for (const CostId id : ids_below(trimmed_.size())) {
      row.assign(trimmed_[id].begin(), trimmed_[id].end());
      row.resize(structures.size(), zero_value);
      data.costs.intern(row);
    }
    data.structure_names = std::move(structures);
  }

  static void check_count(std::size_t structures) {
    constexpr std::size_t most = 1000;
    if (structures <= most) return;
    throw InvalidArgument("there are more cost structures than the limit of " +
                          std::to_string(most));
  }
  static void check(const std::vector<std::string>& structures) {
    check_count(structures.size());
    for (const Index i : ids_below(structures.size())) {
      if (position_of(structures, require_utf8(structures[i])) != i) {
        throw InvalidArgument("two cost structures are named " + shown(structures[i]));
      }
    }
  }

 private:
  SequencePool trimmed_;
};

/// The model that a reader is building, with the checks that all formats share. Faults are thrown
/// as `InvalidArgument`.
class Draft {
 public:
  Draft(Decimals decimals, const ReadLimits& limits)
      : numbers_(assembler_.values(), decimals), isolated_states_(limits.isolated_states) {}
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() = default;

  Assembler<Rational>& assembler() { return assembler_; }
  ValuePool<Rational>& values() { return assembler_.values(); }
  NumberReader& numbers() { return numbers_; }
  CostVectors& costs() { return costs_; }

  ActionId action(std::string_view name) {
    const ActionId id = assembler_.action(name);
    if (id == action_count_) {
      require_utf8(name);
      ++action_count_;
    }
    return id;
  }

  /// Adds a branch to the open row, which becomes a transition or an initial distribution.
  void add_branch(StateId target, NumberReader::TextId probability) {
    targets_.push_back(target);
    texts_.push_back(probability);
  }
  [[nodiscard]] bool has_open_row() const { return !targets_.empty(); }

  /// Returns the probabilities, in the order of the branches and valid until the next row.
  std::span<const ValueId> close_transition(StateId source, ActionId action,
                                            CostId cost = no_cost) {
    const std::span<const ValueId> probabilities = numbers_.row(texts_);
    mentions_ += targets_.size() + 1;
    // The assembler makes room for all states up to a source, which a damaged file must not cause.
    const bool wait = !waiting_.empty() || !accounted_for(source);
    for (const Index i : ids_below(targets_.size())) {
      if (wait) {
        waiting_branches_.push_back({targets_[i], probabilities[i]});
      } else {
        assembler_.add_branch(targets_[i], probabilities[i]);
      }
    }
    if (wait) {
      waiting_.push_back({source, action, cost, size_of(targets_)});
    } else {
      assembler_.close_transition(source, action, cost);
    }
    clear_row();
    return probabilities;
  }

  void close_initial() {
    const std::span<const ValueId> probabilities = numbers_.row(texts_);
    std::vector<Branch<Rational>> branches;
    for (const Index i : ids_below(targets_.size())) {
      branches.push_back({targets_[i], values()[probabilities[i]]});
    }
    assembler_.add_initial(Distribution<Rational>(std::move(branches)));
    clear_row();
  }

  /// Tells that the file lists this many states one by one, so that they are no mere promise.
  void vouch_for(std::size_t states) { mentions_ += states; }

  void require_plausible(std::size_t state_count) const {
    if (accounted_for(state_count)) return;
    throw InvalidArgument("of " + std::to_string(state_count) + " states, more than the limit of " +
                          std::to_string(isolated_states_) + " are in no transition");
  }

  /// The draft is spent afterwards.
  Automaton<Rational> finish(std::size_t state_count, std::vector<std::string> structures = {},
                             std::vector<std::string> state_names = {}) {
    require_plausible(state_count);
    auto branch = waiting_branches_.begin();
    for (const Waiting& transition : waiting_) {
      for (Index i = 0; i < transition.branch_count; ++i, ++branch) {
        assembler_.add_branch(branch->target, branch->probability);
      }
      assembler_.close_transition(transition.source, transition.action, transition.cost);
    }
    auto automaton = std::move(assembler_).finish(state_count, std::move(state_names));
    costs_.install(Access::data(automaton), std::move(structures));
    return automaton;
  }

 private:
  struct Waiting {
    StateId source;
    ActionId action;
    CostId cost;
    Index branch_count;
  };

  [[nodiscard]] bool accounted_for(std::size_t states) const {
    return states <= mentions_ || states - mentions_ <= isolated_states_;
  }
  void clear_row() {
    targets_.clear();
    texts_.clear();
  }

  Assembler<Rational> assembler_;
  NumberReader numbers_;
  CostVectors costs_;
  std::size_t isolated_states_;
  std::size_t mentions_ = 0;  // of states, in the file so far
  Index action_count_ = 1;
  std::vector<StateId> targets_;
  std::vector<NumberReader::TextId> texts_;
  std::vector<Waiting> waiting_;
  std::vector<StoredBranch> waiting_branches_;
};

}  // namespace cpa::detail
