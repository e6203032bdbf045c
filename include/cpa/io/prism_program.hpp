#pragma once

// A program in the PRISM language as a `Model`. This header needs only the core. To get the
// automaton of a file, `read` from <cpa/io.hpp> is all it takes. See docs/prism-language.md.

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include <cpa/io/detail/language/reader.hpp>
#include <cpa/io/error.hpp>
#include <cpa/io/options.hpp>
#include <cpa/model/explore.hpp>

namespace cpa {

/// A checked `dtmc` or `mdp`, whose states are worked out on demand, so there may be any number.
/// It is immutable, and cheap to copy.
///
/// Faults in the program are thrown as `ParseError`. A member that takes a state throws
/// `InvalidArgument` unless it has a value in range for each variable.
class PrismProgram {
 public:
  /// The values of `variables()`. A bool is 0 or 1.
  using State = std::vector<std::int32_t>;
  using Transition = ModelTransition<State>;

  /// Messages call the text `name`.
  explicit PrismProgram(std::string text, ReadOptions options = {},
                        const std::string& name = "<text>")
      : options_(std::move(options)) {
    options_.origin = nullptr;  // which need not outlive this call
    detail::language::Settings settings(options_.constants, options_.defined_labels);
    program_ = detail::language::compile(name, std::move(text), settings, options_);
    settings.require_served(options_.notice);
  }

  /// The reachable part. It is the automaton that `explore` gives, with the labels that hold
  /// nowhere too, and many times sooner.
  [[nodiscard]] Automaton<> automaton() const {
    return detail::language::build(*program_, options_);
  }

  /// The global variables, and then those of each module.
  [[nodiscard]] std::vector<std::string> variables() const {
    std::vector<std::string> names;
    for (const auto number : numbers()) names.push_back(program_->variables[number].name);
    return names;
  }

  [[nodiscard]] std::vector<std::string> structures() const { return program_->structures; }

  /// The alphabet, whether an action is ever enabled or not.
  [[nodiscard]] std::vector<std::string> external_actions() const {
    std::vector<std::string> names;
    for (const auto& rule : program_->rules) {
      if (rule.action != "tau") names.push_back(rule.action);
    }
    return names;
  }

  [[nodiscard]] std::vector<State> initial_states() const {
    detail::Monitor monitor({options_.stop});
    const auto packed = program_->sources.located([&] {
      return detail::language::initial_states(*program_, detail::language::state_limit(options_),
                                              monitor);
    });
    std::vector<State> states;
    for (std::size_t i = 0; i < packed.size(); i += program_->variables.packing().width()) {
      states.push_back(unpack(&packed[i]));
    }
    return states;
  }

  [[nodiscard]] std::vector<Transition> transitions(const State& state) const {
    detail::language::Recorder recorder = expand(state);
    const detail::AutomatonData<Rational>& data = recorder.data();
    std::vector<Transition> all;
    for (const TransitionId id : data.table.transitions(0)) {
      Transition& transition = all.emplace_back(data.action_names[data.table.action[id]],
                                                std::vector<Transition::Outcome>());
      for (const auto [target, probability] : data.table.branches(id)) {
        transition.target.push_back({data.values[probability], unpack(recorder.states()[target])});
      }
      for (const auto cost : data.costs[data.table.cost[id]]) {
        transition.costs.push_back(data.values[cost]);
      }
    }
    return all;
  }

  [[nodiscard]] std::vector<std::string> labels(const State& state) const {
    std::vector<std::string> names;
    if (program_->labels.empty()) return names;
    detail::language::Recorder recorder = expand(state);
    for (const auto label : detail::ids_below(program_->labels.size())) {
      if (!recorder.data().labelled[label].empty()) names.push_back(program_->labels[label]);
    }
    return names;
  }

  /// As in "(s=5,done=false)".
  [[nodiscard]] std::string name(const State& state) const {
    return program_->variables.name_of(pack(state).data());
  }

 private:
  [[nodiscard]] detail::IdRange<> numbers() const {
    return detail::ids_below(program_->variables.size());
  }

  [[nodiscard]] State unpack(const detail::PackedWord* packed) const {
    State state;
    for (const auto number : numbers()) state.push_back(program_->variables.get(packed, number));
    return state;
  }

  [[nodiscard]] std::vector<detail::PackedWord> pack(const State& state) const {
    const detail::Variables& variables = program_->variables;
    if (state.size() != variables.size()) {
      throw InvalidArgument("the state has " + std::to_string(state.size()) + " values for " +
                            std::to_string(variables.size()) + " variables");
    }
    std::vector<detail::PackedWord> packed(variables.packing().width());
    for (const auto number : numbers()) {
      if (!variables[number].admits(state[number])) {
        throw InvalidArgument("the value " + std::to_string(state[number]) + " of '" +
                              variables[number].name + "' is out of its range");
      }
      variables.set(packed.data(), number, state[number]);
    }
    return packed;
  }

  /// The first step of a search from this state.
  [[nodiscard]] detail::language::Recorder expand(const State& state) const {
    detail::language::Recorder recorder(*program_, no_state, !options_.drop_deadlock_loops);
    const std::vector<detail::PackedWord> packed = pack(state);
    recorder.states().intern(packed.data());
    detail::language::Lane lane(*program_, no_state);
    lane.load(packed.data(), 1);
    lane.advance({});
    program_->sources.located([&] { recorder.record(lane); });
    if (const std::string rounded = recorder.roundings().notice();
        !rounded.empty() && !has_told_rounding_->exchange(true)) {
      detail::notice_about(program_->sources.name(), options_.notice)(rounded);
    }
    return recorder;
  }

  ReadOptions options_;
  std::shared_ptr<const detail::language::Program> program_;
  std::shared_ptr<std::atomic<bool>> has_told_rounding_ = std::make_shared<std::atomic<bool>>();
};

}  // namespace cpa
