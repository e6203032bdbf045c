#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include <cpa/io/detail/common/format_features.hpp>
#include <cpa/io/detail/drn/header.hpp>
#include <cpa/io/detail/stream/text_writer.hpp>

namespace cpa::detail {

inline constexpr FormatFeatures drn_features{.format = "DRN"};

/// Writes Storm's direct encoding, with exact fractions. The automaton must keep to `drn_features`.
class DrnWriter {
 public:
  explicit DrnWriter(const Automaton<Rational>& automaton)
      : automaton_(automaton),
        data_(Access::data(automaton)),
        actions_(action_texts(automaton, drn_unnamed, spell_action)),
        values_(value_texts(data_.values, &Rational::to_string)) {
    for (const auto& name : automaton.structures()) {
      if (!is_word(require_utf8(name)) || name.starts_with('@') || name.starts_with("//") ||
          name.starts_with(utf8_mark)) {
        refuse_name("DRN", "cost structure", name,
                    "it must be one word, not starting with @ or //");
      }
    }
    sets_.add(initial_states(automaton), 0);
    labels_.emplace_back("init");
    for (const Index label : ids_below(automaton.labels().size())) {
      sets_.add(automaton.labelled(label), label + 1);
      labels_.push_back(spell_label(automaton.labels()[label]));
    }
    for (const CostId cost : ids_below(data_.costs.size())) {
      std::string text;
      for (const ValueId value : data_.costs[cost]) {
        (text += text.empty() ? " [" : ", ") += values_[value];
      }
      costs_.push_back(text.empty() ? text : text + ']');
    }
  }

  void write(TextWriter& out) {
    write_header(out);
    for (const StateId state : automaton_.states()) {
      out << "state " << state << costs_[no_cost];
      sets_.visit(state, [&](Index label) { out << ' ' << labels_[label]; });
      out << '\n';
      for (const TransitionId transition : automaton_.transitions(state)) {
        out << "\taction " << actions_[data_.table.action[transition]]
            << costs_[data_.table.cost[transition]] << '\n';
        for (const StoredBranch branch : data_.table.branches(transition)) {
          out << "\t\t" << branch.target << " : " << values_[branch.probability] << '\n';
        }
      }
    }
  }

 private:
  static bool is_word(std::string_view name) {
    return !name.empty() &&
           std::none_of(name.begin(), name.end(), [](char c) { return c == ' ' || is_control(c); });
  }

  static std::string spell_action(std::string_view name) {
    if (name == drn_unnamed) refuse_name("DRN", "action", name, "there it marks an unnamed choice");
    if (!is_word(name) || name.starts_with('[')) {
      refuse_name("DRN", "action", name, "it must be one word, not starting with [");
    }
    return std::string(name);
  }

  static std::string spell_label(const std::string& name) {
    if (require_utf8(name).empty() || name.find('"') != not_found || has_line_break(name)) {
      refuse_name("DRN", "label", name, "it must be one line of text without quotes");
    }
    return is_identifier(name) ? name : '"' + name + '"';
  }

  [[nodiscard]] bool has_numbers_as_names() const {
    return std::any_of(actions_.begin(), actions_.end(),
                       [](const std::string& name) { return all_digits(name); });
  }

  // There is no @value_type, since Storm before 1.12 rejects it and later ones do without.
  void write_header(TextWriter& out) const {
    out << "// Exported by cpa\n";
    if (has_numbers_as_names()) out << drn_numbers_are_names << '\n';
    out << "@type: " << (is_chain(automaton_) ? "DTMC" : "MDP")
        << "\n@parameters\n\n@reward_models\n";
    std::string_view separator;
    for (const auto& name : automaton_.structures()) out << std::exchange(separator, " ") << name;
    out << "\n@nr_states\n" << automaton_.state_count();
    out << "\n@nr_choices\n" << automaton_.transition_count() << "\n@model\n";
  }

  const Automaton<Rational>& automaton_;
  const AutomatonData<Rational>& data_;
  std::vector<std::string> actions_;
  std::vector<std::string> values_;
  std::vector<std::string> costs_;
  std::vector<std::string> labels_;  // by set
  SetsByState sets_;
};

}  // namespace cpa::detail
