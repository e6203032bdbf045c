#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <cpa/io/detail/common/written_numbers.hpp>
#include <cpa/io/detail/drn/header.hpp>
#include <cpa/io/detail/stream/text_writer.hpp>

namespace cpa::detail {

inline constexpr FormatFeatures drn_features{.format = "DRN"};

/// Writes Storm's direct encoding. The model must keep to `drn_features`.
class DrnWriter {
 public:
  DrnWriter(const MarkovExport& model, std::optional<Numbers> numbers, const Notice& notice)
      : model_(model),
        automaton_(model.automaton()),
        data_(Access::data(automaton_)),
        actions_(action_texts(automaton_, drn_unnamed, spell_action)),
        values_(numbers == Numbers::doubles ? decimal_texts(model, notice)
                                            : model.spelt_values(&Rational::to_string)) {
    for (const auto& name : automaton_.structures()) {
      if (!is_word(require_utf8(name)) || name.starts_with('@') || name.starts_with("//") ||
          name.starts_with(utf8_mark)) {
        refuse_name("DRN", "cost structure", name,
                    "it must be one word, not starting with @ or //");
      }
    }
    add_label("init", initial_states(automaton_));
    for (const Index label : ids_below(automaton_.labels().size())) {
      const std::string& name = automaton_.labels()[label];
      if (name != deadlock_name) add_label(name, automaton_.labelled(label));
    }
    add_label(deadlock_name, model.deadlocks());
    for (const CostId cost : ids_below(model.rewards().size())) {
      std::string text;
      for (const ValueId value : model.rewards()[cost]) {
        (text += text.empty() ? " [" : ", ") += values_[value];
      }
      costs_.push_back(text.empty() ? text : text + ']');
    }
  }

  void write(TextWriter& out) {
    write_header(out);
    for (const StateId state : automaton_.states()) {
      out << "state " << state << costs_[model_.state_rewards(state)];
      sets_.visit(state, [&](Index label) { out << ' ' << labels_[label]; });
      out << '\n';
      for (const TransitionId transition : automaton_.transitions(state)) {
        out << "\taction " << actions_[data_.table.action[transition]]
            << costs_[model_.choice_rewards(transition)] << '\n';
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

  void add_label(const std::string& name, const std::vector<StateId>& states) {
    sets_.add(states, size_of(labels_));
    labels_.push_back(spell_label(name));
  }

  [[nodiscard]] bool has_numbers_as_names() const {
    return std::any_of(actions_.begin(), actions_.end(),
                       [](const std::string& name) { return all_digits(name); });
  }

  // There is no @value_type, since Storm before 1.12 rejects it and later ones do without.
  void write_header(TextWriter& out) const {
    out << "// Exported by cpa\n";
    if (has_numbers_as_names()) out << drn_numbers_are_names << '\n';
    out << "@type: " << (model_.is_chain() ? "DTMC" : "MDP") << "\n@parameters\n\n@reward_models\n";
    std::string_view separator;
    for (const auto& name : automaton_.structures()) out << std::exchange(separator, " ") << name;
    out << "\n@nr_states\n" << automaton_.state_count();
    out << "\n@nr_choices\n" << automaton_.transition_count() << "\n@model\n";
  }

  const MarkovExport& model_;
  const Automaton<Rational>& automaton_;
  const AutomatonData<Rational>& data_;
  std::vector<std::string> actions_;
  std::vector<std::string> values_;
  std::vector<std::string> costs_;
  std::vector<std::string> labels_;  // by set
  SetsByState sets_;
};

}  // namespace cpa::detail
