#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include <cpa/io/detail/cpa/words.hpp>
#include <cpa/io/detail/stream/text_writer.hpp>
#include <cpa/model/automaton.hpp>

namespace cpa::detail {

/// Writes `.cpa` so that reading gives the same automaton, with the same ids.
class CpaWriter {
 public:
  CpaWriter(const Automaton<Rational>& automaton, TextWriter& out)
      : automaton_(automaton), data_(Access::data(automaton)), out_(out) {
    if (!data_.state_names.empty() && data_.state_names.valuations() == nullptr) {
      for (const StateId state : automaton.states()) {
        states_.push_back(cpa_word(automaton.state_name(state)));
      }
    }
    for (const auto& name : data_.action_names) actions_.push_back(cpa_word(name));
  }

  void write() {
    if (!mentions_states_in_order()) write_states("states", automaton_.states());
    for (const auto& start : data_.initial) {
      out_ << "initial";
      write_distribution(start, [](const auto& branch) { return branch.probability.to_string(); });
      out_ << '\n';
    }
    write_alphabet();
    if (!data_.structure_names.empty()) {
      out_ << "costs";
      for (const auto& name : data_.structure_names) out_ << ' ' << cpa_word(name);
      out_ << '\n';
    }
    if (automaton_.transition_count() > 0) out_ << '\n';
    write_transitions();
    if (!data_.label_names.empty()) out_ << '\n';
    for (const Index label : ids_below(data_.label_names.size())) {
      write_states("label " + cpa_word(data_.label_names[label]), data_.labelled[label]);
    }
  }

 private:
  [[nodiscard]] bool mentions_states_in_order() const {
    StateId next = 0;
    bool in_order = true;
    const auto mention = [&](StateId state) {
      in_order = in_order && state <= next;
      if (state == next) ++next;
    };
    for (const auto& start : data_.initial) {
      for (const auto& branch : start) mention(branch.target);
    }
    for (const StateId state : automaton_.states()) {
      if (!automaton_.transitions(state).empty()) mention(state);
      for (const StoredBranch branch : data_.table.branches_from(state)) mention(branch.target);
    }
    return in_order && next == automaton_.state_count();
  }

  void write_state(StateId state) {
    if (data_.state_names.empty()) {
      out_ << state;
    } else if (states_.empty()) {
      out_ << data_.state_names[state];  // a valuation needs no quotes
    } else {
      out_ << states_[state];
    }
  }

  template <class States>
  void write_states(const std::string& head, const States& states) {
    constexpr std::size_t most_in_a_line = 100'000;
    out_ << head;
    std::size_t count = 0;
    for (const StateId state : states) {
      if (++count % most_in_a_line == 0) out_ << '\n' << head;
      out_ << ' ';
      write_state(state);
    }
    out_ << '\n';
  }

  template <class Branches, class Probability>
  void write_distribution(const Branches& branches, const Probability& probability) {
    std::string_view separator = " ";
    for (const auto& branch : branches) {
      out_ << separator;
      if (branches.size() > 1) out_ << probability(branch) << ' ';
      write_state(branch.target);
      separator = " + ";
    }
  }

  void write_alphabet() {
    for (ActionId action = tau + 1; action < actions_.size();) {
      const bool internal = data_.internal[action];
      out_ << (internal ? "internal" : "external");
      for (; action < actions_.size() && data_.internal[action] == internal; ++action) {
        out_ << ' ' << actions_[action];
      }
      out_ << '\n';
    }
  }

  void write_transitions() {
    const auto texts = value_texts(data_.values, &Rational::to_string);
    const auto text = [&](StoredBranch branch) -> auto& { return texts[branch.probability]; };
    for (const StateId state : automaton_.states()) {
      for (const TransitionId transition : automaton_.transitions(state)) {
        write_state(state);
        out_ << ' ' << actions_[data_.table.action[transition]] << " ->";
        write_distribution(data_.table.branches(transition), text);
        if (const CostId cost = data_.table.cost[transition]; cost != no_cost) {
          out_ << " cost";
          for (const ValueId value : data_.costs[cost]) out_ << ' ' << texts[value];
        }
        out_ << '\n';
      }
    }
  }

  const Automaton<Rational>& automaton_;
  const AutomatonData<Rational>& data_;
  TextWriter& out_;
  std::vector<std::string> states_;  // as words, unless they are numbers or valuations
  std::vector<std::string> actions_;
};

}  // namespace cpa::detail
