#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/io/detail/common/number_reader.hpp>
#include <cpa/io/detail/common/text.hpp>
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

  static void check(const std::vector<std::string>& structures) {
    for (const std::string& name : structures) require_utf8(name);
    require_distinct_structures(structures);
  }

 private:
  SequencePool trimmed_;
};

/// The model that a reader is building, with the checks that all formats share. Faults are thrown
/// as `InvalidArgument`.
class ParsedModel {
 public:
  ParsedModel(Decimals decimals, const ReadLimits& limits)
      : numbers_(assembler_.values(), decimals), isolated_states_(limits.isolated_states) {}
  ParsedModel(const ParsedModel&) = delete;
  ParsedModel& operator=(const ParsedModel&) = delete;
  ~ParsedModel() = default;

  Assembler<Rational>& assembler() { return assembler_; }
  ValuePool<Rational>& values() { return assembler_.values(); }
  NumberReader& numbers() { return numbers_; }
  CostVectors& costs() { return costs_; }

  /// Makes room for what a header promises, as far as a file of this size can keep the promise.
  void reserve(std::size_t states, std::size_t transitions, std::uint64_t file_size) {
    constexpr std::uint64_t shortest_line = 8;
    constexpr std::uint64_t ample = std::uint64_t{1} << 24U;
    const auto lines = static_cast<std::size_t>(std::min(file_size / shortest_line, ample));
    assembler_.reserve(std::min(states, lines), std::min(transitions, lines),
                       std::min(2 * transitions, lines));
  }

  ActionId action(std::string_view name) {
    return actions_.get(name, [&](std::string_view) {
      names_tau_ = names_tau_ || name == "tau";
      return assembler_.action(require_utf8(name));
    });
  }
  [[nodiscard]] bool names_tau() const { return names_tau_; }

  /// Adds a branch to the open row, which becomes a transition or an initial distribution.
  void add_branch(StateId target, NumberReader::TextId probability) {
    targets_.push_back(target);
    texts_.push_back(probability);
  }
  [[nodiscard]] bool has_open_row() const { return !targets_.empty(); }
  [[nodiscard]] const std::vector<StateId>& open_targets() const { return targets_; }

  /// Those of the open row, in the order of its branches. Throws unless they sum to 1.
  std::span<const ValueId> probabilities() { return numbers_.row(texts_); }

  void close_transition(StateId source, ActionId action, CostId cost = no_cost) {
    const std::span<const ValueId> row = probabilities();
    mentions_ += row.size() + 1;
    if (postponed_.empty() && accounted_for(source)) {
      for (const Index i : ids_below(row.size())) assembler_.add_branch(targets_[i], row[i]);
      assembler_.close_transition(source, action, cost);
    } else {
      postpone({source, action, cost, size_of(row)}, row);
    }
    clear_row();
  }

  void close_initial() {
    const std::span<const ValueId> row = probabilities();
    std::vector<Branch<Rational>> branches;
    for (const Index i : ids_below(targets_.size())) {
      branches.push_back({targets_[i], values()[row[i]]});
    }
    assembler_.add_initial(Distribution<Rational>(std::move(branches)));
    clear_row();
  }

  /// Tells that the file lists this many states one by one, so that they are no mere promise.
  void count_listed_states(std::size_t states) { mentions_ += states; }

  /// This object is spent afterwards.
  Automaton<Rational> finish(std::size_t state_count, std::vector<std::string> structures = {},
                             StateNames state_names = {}) {
    if (!accounted_for(state_count)) {
      throw InvalidArgument("of " + std::to_string(state_count) +
                            " states, more than the limit of " + std::to_string(isolated_states_) +
                            " are in no transition");
    }
    auto branch = postponed_branches_.begin();
    for (const Postponed& transition : postponed_) {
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
  struct Postponed {
    StateId source;
    ActionId action;
    CostId cost;
    Index branch_count;
  };

  // The assembler makes room for all states up to a source, which a damaged file must not cause.
  [[gnu::noinline]] void postpone(const Postponed& transition, std::span<const ValueId> row) {
    for (const Index i : ids_below(row.size()))
      postponed_branches_.push_back({targets_[i], row[i]});
    postponed_.push_back(transition);
  }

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
  TextMemo actions_;
  bool names_tau_ = false;
  std::vector<StateId> targets_;
  std::vector<NumberReader::TextId> texts_;
  std::vector<Postponed> postponed_;
  std::vector<StoredBranch> postponed_branches_;
};

}  // namespace cpa::detail
