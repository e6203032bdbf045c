#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include <cpa/io/detail/aut/labels.hpp>
#include <cpa/io/detail/common/format_features.hpp>
#include <cpa/io/detail/stream/text_writer.hpp>

namespace cpa::detail {

inline constexpr FormatFeatures aut_features{
    .format = ".aut", .markov_model = false, .deadlocks = true};

/// The text between the source and the target of each action's lines.
inline std::vector<std::string> aut_labels(const Automaton<Rational>& automaton, bool cadp,
                                           const Notice& notice) {
  std::vector<std::string> unreadable;
  std::vector<std::string> unreadable_to_cadp;
  const auto spell = [&](std::string_view name) {
    const auto refuse = [&](const char* rule) { refuse_name(".aut", "action", name, rule); };
    if (has_line_break(name)) refuse("it breaks the line");
    if (cadp && name == "i") refuse("to CADP it is the internal action");
    if (!cadp && sorted_multi_action(name) != name)
      refuse("its parts would be read in another order");
    if (!mcrl2_can_read(name)) unreadable.emplace_back(name);
    if (cadp && !cadp_can_read(name)) unreadable_to_cadp.push_back(shown(name));
    if (name == "i") notice("CADP will take the action 'i' for its internal one");

    return ",\"" + std::string(name) + "\",";
  };
  auto labels = action_texts(automaton, cadp ? ",i," : ",\"tau\",", spell);
  if (!unreadable.empty()) {
    notice("mCRL2 cannot read labels with a quote or a stray ')': " + list_names(unreadable));
  }
  if (!unreadable_to_cadp.empty())
    notice("CADP takes only labels of up to 5000 ASCII characters, unlike " +
           list_names(unreadable_to_cadp));
  if (cadp && (automaton.branch_count() > automaton.transition_count() ||
               automaton.initial().front().size() > 1)) {
    notice("CADP cannot read the distributions, which are mCRL2's extension");
  }
  return labels;
}

/// The automaton must keep to `aut_features`.
inline void write_aut(const Automaton<Rational>& automaton, bool cadp, const Notice& notice,
                      TextWriter& out) {
  const auto& data = Access::data(automaton);
  const std::vector<std::string> labels = aut_labels(automaton, cadp, notice);
  const auto texts =
      value_texts(data.values, [](const Rational& value) { return ' ' + value.to_string() + ' '; });

  out << "des (";
  const Distribution<Rational>& start = automaton.initial().front();
  for (const Index i : ids_below(start.size())) {
    out << start[i].target;
    if (i + 1 < start.size()) out << ' ' << start[i].probability.to_string() << ' ';
  }
  out << ',' << automaton.transition_count() << ',' << automaton.state_count() << ")\n";

  for (const StateId state : automaton.states()) {
    for (const TransitionId transition : automaton.transitions(state)) {
      out << '(' << state << labels[automaton.action_of(transition)];
      const auto branches = data.table.branches(transition);
      for (const StoredBranch branch : branches.first(branches.size() - 1)) {
        out << branch.target << texts[branch.probability];
      }
      out << branches.back().target << ")\n";
    }
  }
}

}  // namespace cpa::detail
