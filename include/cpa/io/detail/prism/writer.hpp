#pragma once

#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include <cpa/io/detail/common/decimal.hpp>
#include <cpa/io/detail/common/format_features.hpp>
#include <cpa/io/detail/prism/keywords.hpp>
#include <cpa/io/detail/stream/text_writer.hpp>

namespace cpa::detail {

inline constexpr FormatFeatures prism_features{.format = "PRISM's explicit format",
                                               .deadlocks = true,
                                               .empty_labels = true,
                                               .valuations = true};

/// PRISM reads fractions only in its exact mode, so this gives a decimal if there is one that we
/// read back as the same value, both as a probability and as a cost.
inline std::string prism_number(const Rational& value) {
  const double rounded = value.to_double();
  if (value.denominator() == 1 || !std::isnormal(rounded)) return value.to_string();
  constexpr int all_digits = 16;
  std::array<char, 32> padded{};
  char* const end = std::to_chars(padded.data(), padded.data() + padded.size(), rounded,
                                  std::chars_format::scientific, all_digits)
                        .ptr;
  for (const std::string& text : {to_string(rounded), std::string(padded.data(), end)}) {
    const Rational written = parse_rational(text);
    const Spelling spelling = spelling_of(text);
    if (interpret_decimal(written, spelling).likely == value &&
        recover_cost(written, spelling) == value) {
      return text;
    }
  }
  return value.to_string();
}

/// Writes PRISM's explicit files. The automaton must keep to `prism_features`.
class PrismWriter {
 public:
  /// A file of its own, or a section of the combined one.
  struct Part {
    std::string ending;  // of the file's name
    std::string header;  // which only the combined file needs, and older PRISM does not expect
    std::function<void(TextWriter&)> write;
  };

  PrismWriter(const Automaton<Rational>& automaton, const Notice& notice)
      : automaton_(automaton),
        data_(Access::data(automaton)),
        chain_(is_chain(automaton)),
        actions_(
            action_texts(automaton, "", [](auto name) { return ' ' + checked("action", name); })),
        values_(value_texts(data_.values, prism_number)) {
    for (const auto& name : automaton.labels()) checked("label", name);
    for (const auto& name : automaton.structures()) checked("cost structure", name);
    if (const std::string fraction = first_fraction(); !fraction.empty()) {
      // In that mode a rounded decimal would be taken at its word.
      values_ = value_texts(data_.values, &Rational::to_string);
      notice("no decimal stands for " + shown(fraction) +
             ", so all numbers are fractions, and PRISM needs its option -exact");
    }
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
      parts.push_back({number + ".srew", "", [this, title](TextWriter& out) {
                         out << title << "# State rewards\n" << automaton_.state_count() << " 0\n";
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
    const std::vector<bool> used = used_values(automaton_);
    for (const ValueId value : ids_below(used.size())) {
      if (used[value] && data_.values[value].sign() < 0)
        return notice("some rewards are negative, which PRISM refuses in most properties");
    }
  }

  [[nodiscard]] std::string first_fraction() const {
    const std::vector<bool> used = used_values(automaton_);
    for (const ValueId value : ids_below(used.size())) {
      if (used[value] && values_[value].find('/') != not_found) return values_[value];
    }
    return "";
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

  void write_rewards(TextWriter& out, Index structure) const {
    const auto cost = [&](TransitionId id) { return data_.costs[data_.table.cost[id]][structure]; };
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
    constexpr Index first_own_label = 2;
    SetsByState sets;
    sets.add(initial_states(automaton_), 0);
    sets.add(deadlock_states(automaton_), 1);
    out << R"(0="init" 1="deadlock")";
    for (const Index label : ids_below(automaton_.labels().size())) {
      sets.add(automaton_.labelled(label), first_own_label + label);
      out << ' ' << first_own_label + label << "=\"" << automaton_.labels()[label] << '"';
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

  const Automaton<Rational>& automaton_;
  const AutomatonData<Rational>& data_;
  bool chain_;
  std::vector<std::string> actions_;
  std::vector<std::string> values_;
};

}  // namespace cpa::detail
