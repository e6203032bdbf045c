#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <cpa/io/detail/common/written_numbers.hpp>
#include <cpa/io/detail/prism/keywords.hpp>
#include <cpa/io/detail/stream/text_writer.hpp>

namespace cpa::detail {

inline constexpr FormatFeatures prism_features{.format = "PRISM's explicit format",
                                               .deadlocks = true,
                                               .empty_labels = true,
                                               .valuations = true};

/// Writes PRISM's explicit files. The model must keep to `prism_features`.
class PrismWriter {
 public:
  /// A file of its own, or a section of the combined one.
  struct Part {
    std::string ending;  // of the file's name
    std::string header;  // which only the combined file needs, and older PRISM does not expect
    std::function<void(TextWriter&)> write;
  };

  PrismWriter(const MarkovExport& model, std::optional<Numbers> numbers, const Notice& notice)
      : model_(model),
        automaton_(model.automaton()),
        data_(Access::data(automaton_)),
        chain_(model.is_chain()),
        actions_(
            action_texts(automaton_, "", [](auto name) { return ' ' + checked("action", name); })) {
    for (const auto& name : automaton_.labels()) checked("label", name);
    for (const auto& name : automaton_.structures()) checked("cost structure", name);
    spell_values(numbers, notice);
    notice_rejections(notice);
  }

  /// The transitions come first.
  [[nodiscard]] std::vector<Part> parts() const {
    std::vector<Part> parts{{".tra", chain_ ? "# Transitions (DTMC)\n" : "# Transitions (MDP)\n",
                             [this](TextWriter& out) { write_transitions(out); }}};
    if (const Valuations* const valuations = data_.state_names.valuations();
        valuations != nullptr && valuations->variables.size() > 0) {
      parts.push_back({".sta", "# States\n", [this](TextWriter& out) { write_states(out); }});
    }
    parts.push_back({".lab", "# Labels\n", [this](TextWriter& out) { write_labels(out); }});
    const std::vector<std::string>& structures = automaton_.structures();
    for (const Index i : ids_below(structures.size())) {
      const std::string number = structures.size() == 1 ? "" : std::to_string(i + 1);
      const std::string title = "# Reward structure \"" + structures[i] + "\"\n";
      parts.push_back({number + ".srew", "", [this, title, i](TextWriter& out) {
                         write_state_rewards(out << title << "# State rewards\n", i);
                       }});
      parts.push_back({number + ".trew", "", [this, title, i](TextWriter& out) {
                         write_rewards(out << title << "# Transition rewards\n", i);
                       }});
    }
    return parts;
  }

  void write_combined(TextWriter& out) const {
    std::string_view separator;
    for (const Part& part : parts())
      part.write(out << std::exchange(separator, "\n") << part.header);
  }

 private:
  static std::string checked(std::string_view kind, std::string_view name) {
    if (is_identifier(name)) return std::string(name);
    refuse_name(prism_features.format, kind, name,
                "it must be letters, digits and _, and not start with a digit");
  }

  void notice_rejections(const Notice& notice) const {
    const auto keywords = [&](std::vector<std::string> names, const std::string& kind) {
      std::erase_if(names, [](const std::string& name) { return !is_prism_keyword(name); });
      if (!names.empty())
        notice("PRISM will not read its keywords as " + kind + ": " + list_names(names));
    };
    std::vector<std::string> actions;
    actions.reserve(actions_.size());
    for (const std::string& text : actions_) actions.emplace_back(trimmed(text));
    keywords(actions, "actions, which --rename OLD=NEW can change");
    keywords(automaton_.structures(),
             "reward structures, which --rename-structure OLD=NEW can change");
    for (const ValueId value : model_.used_values()) {
      if (model_.values()[value].sign() < 0)
        return notice("some rewards are negative, which PRISM refuses in most properties");
    }
  }

  /// All are decimals or none is: where PRISM reads fractions, it takes a decimal at its word.
  void spell_values(std::optional<Numbers> numbers, const Notice& notice) {
    if (numbers == Numbers::doubles) {
      values_ = decimal_texts(model_, notice);
      return;
    }
    const std::vector<ValueId>& used = model_.used_values();
    std::string cause;
    if (!numbers) {
      values_ = model_.spelt_values(faithful_decimal);
      const auto unspelt =
          std::find_if(used.begin(), used.end(), [&](ValueId id) { return values_[id].empty(); });
      if (unspelt == used.end()) return;
      cause = "no decimal stands for " + shown(model_.values()[*unspelt].to_string()) + ", so ";
    }
    values_ = model_.spelt_values(&Rational::to_string);
    if (std::any_of(used.begin(), used.end(),
                    [&](ValueId id) { return values_[id].find('/') != not_found; }))
      notice(cause + "all numbers are fractions" + what_fractions_cost(numbers));
  }

  /// Writes the counts, and a row for each branch of the `listed` transitions.
  template <class Listed, class WriteValue>
  void write_rows(TextWriter& out, const Listed& listed, const WriteValue& write_value) const {
    std::size_t rows = 0;
    for (const TransitionId transition : automaton_.transitions()) {
      if (listed(transition)) rows += data_.table.branches(transition).size();
    }
    out << automaton_.state_count() << ' ';
    if (!chain_) out << automaton_.transition_count() << ' ';
    out << rows << '\n';
    for (const StateId state : automaton_.states()) {
      for (const TransitionId transition : automaton_.transitions(state)) {
        if (!listed(transition)) continue;
        for (const StoredBranch branch : data_.table.branches(transition)) {
          out << state << ' ';
          if (!chain_) out << transition - data_.table.first_transition[state] << ' ';
          out << branch.target << ' ';
          write_value(transition, branch);
          out << '\n';
        }
      }
    }
  }

  void write_transitions(TextWriter& out) const {
    write_rows(
        out, [](TransitionId) { return true; },
        [&](TransitionId transition, StoredBranch branch) {
          out << values_[branch.probability] << actions_[data_.table.action[transition]];
        });
  }

  void write_state_rewards(TextWriter& out, Index structure) const {
    const auto reward = [&](StateId state) {
      return model_.rewards()[model_.state_rewards(state)][structure];
    };
    std::vector<StateId> listed;
    if (model_.has_state_rewards(structure)) {
      for (const StateId state : automaton_.states()) {
        if (reward(state) != zero_value) listed.push_back(state);
      }
    }
    out << automaton_.state_count() << ' ' << listed.size() << '\n';
    for (const StateId state : listed) out << state << ' ' << values_[reward(state)] << '\n';
  }

  void write_rewards(TextWriter& out, Index structure) const {
    const auto cost = [&](TransitionId id) {
      return model_.rewards()[model_.choice_rewards(id)][structure];
    };
    write_rows(
        out, [&](TransitionId transition) { return cost(transition) != zero_value; },
        [&](TransitionId transition, StoredBranch) { out << values_[cost(transition)]; });
  }

  void write_states(TextWriter& out) const {
    const Valuations& valuations = *data_.state_names.valuations();
    out << valuations.variables.names() << '\n';
    for (const StateId state : automaton_.states()) {
      out << state << ':' << valuations.variables.values_of(valuations[state]) << '\n';
    }
  }

  void write_labels(TextWriter& out) const {
    SetsByState sets;
    sets.add(initial_states(automaton_), 0);
    sets.add(model_.deadlocks(), 1);
    out << R"(0="init" 1="deadlock")";
    Index number = 2;
    for (const Index label : ids_below(automaton_.labels().size())) {
      if (automaton_.labels()[label] == deadlock_name) continue;
      sets.add(automaton_.labelled(label), number);
      out << ' ' << number++ << "=\"" << automaton_.labels()[label] << '"';
    }
    for (const StateId state : automaton_.states()) {
      bool first = true;
      sets.visit(state, [&](Index label) {
        if (std::exchange(first, false)) out << '\n' << state << ':';
        out << ' ' << label;
      });
    }
    out << '\n';
  }

  const MarkovExport& model_;
  const Automaton<Rational>& automaton_;
  const AutomatonData<Rational>& data_;
  bool chain_;
  std::vector<std::string> actions_;
  std::vector<std::string> values_;
};

}  // namespace cpa::detail
