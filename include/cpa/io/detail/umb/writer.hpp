#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include <nlohmann/json.hpp>

#include <cpa/io/detail/common/format_features.hpp>
#include <cpa/io/detail/prism/keywords.hpp>
#include <cpa/io/detail/stream/archive_writer.hpp>
#include <cpa/io/detail/umb/numbers.hpp>

namespace cpa::detail {

inline constexpr FormatFeatures umb_features{
    .format = "UMB", .empty_labels = true, .unused_actions = true};

/// Writes the tar archive of UMB, with exact fractions. The automaton must keep to `umb_features`.
class UmbWriter {
 public:
  UmbWriter(const Automaton<Rational>& automaton, const Sink& sink, const Notice& notice)
      : automaton_(automaton),
        data_(Access::data(automaton)),
        table_(data_.table),
        chain_(is_chain(automaton)),
        tar_(sink, Compression::none) {
    for (const ActionId action : ids_below(automaton.actions().size())) {
      const bool internal = automaton.is_internal(action);
      action_numbers_.push_back(internal ? 0 : size_of(action_names_));
      if (!internal) action_names_.push_back(checked("action", automaton.actions()[action]));
    }
    std::vector<std::string> changed = automaton.labels();
    std::erase_if(changed,
                  [](auto& name) { return is_identifier(name) && !is_prism_keyword(name); });
    if (!changed.empty()) {
      notice(
          "PRISM will change these labels into identifiers, unless --rename-label OLD=NEW has: " +
          list_names(changed));
    }
    encode_values();
    if (width_ > umb_rational_width) {
      notice("the fractions need " + std::to_string(8 * width_) + " bits; PRISM reads only 128");
    } else {
      notice("the numbers are fractions, which PRISM reads only with its option -exact");
    }
  }

  void write() {
    add("index.json", index().dump(2) + '\n');
    add_integers("state-to-choices.bin", table_.first_transition.size(), 8,
                 [&](Index i) { return table_.first_transition[i]; });
    add_integers("choice-to-branches.bin", table_.first_branch.size(), 8,
                 [&](Index i) { return table_.first_branch[i]; });
    add_integers("branch-to-target.bin", table_.all_branches.size(), 8,
                 [&](Index i) { return table_.all_branches[i].target; });
    add_values("branch-to-probability.bin", table_.all_branches.size(),
               [&](Index i) { return table_.all_branches[i].probability; });
    add_bits("state-is-initial.bin", initial_states(automaton_));
    if (has_actions()) add_actions("choices", table_.action);
    if (has_actions() && chain_) add_actions("branches", branch_actions());
    for (const Index i : ids_below(data_.label_names.size())) {
      add_bits("annotations/aps/" + id_of(data_.label_names, i) + "/states/values.bin",
               data_.labelled[i]);
    }
    for (const Index i : ids_below(data_.structure_names.size())) {
      add_values("annotations/rewards/" + id_of(data_.structure_names, i) + '/' + rewarded() +
                     "/values.bin",
                 table_.transition_count(),
                 [&](Index id) { return data_.costs[table_.cost[id]][i]; });
    }
    tar_.close();
  }

 private:
  static std::string checked(std::string_view kind, const std::string& name) {
    if (name.empty()) refuse_name("UMB", kind, name, "there the empty name means unnamed");
    return std::string(require_utf8(name));
  }

  /// An id is part of a path, and has few letters to choose from. The name itself is the alias.
  static std::string id_of(const std::vector<std::string>& names, Index position) {
    constexpr std::size_t longest = 50;
    const std::string& name = names[position];
    const bool fits = name.size() <= longest && is_identifier(name) && name == lower_case(name);
    return fits ? name : std::to_string(position);
  }

  [[nodiscard]] bool has_actions() const { return action_names_.size() > 1; }

  // PRISM reads nothing from the choices of a Markov chain, and Storm no actions from its branches.
  // So there the actions are on both, and the cost of each state's one choice is on that state.
  [[nodiscard]] const char* rewarded() const { return chain_ ? "states" : "choices"; }

  [[nodiscard]] std::vector<ActionId> branch_actions() const {
    std::vector<ActionId> actions;
    actions.reserve(table_.all_branches.size());
    for (const TransitionId transition : automaton_.transitions())
      actions.resize(table_.first_branch[transition + 1], table_.action[transition]);
    return actions;
  }

  void encode_values() {
    const std::vector<bool> used = used_values(automaton_);
    values_.resize(used.size());
    for (ValueId id = 0; id < used.size();) {
      if (used[id]) values_[id] = umb_rational(data_.values[id], width_);
      if (!used[id] || !values_[id].empty()) {
        ++id;
        continue;
      }
      width_ *= 2;
      id = 0;
      if (width_ > umb_widest) {
        throw InvalidArgument("a fraction needs more than the limit of " +
                              std::to_string(8 * umb_widest) + " bits in UMB");
      }
    }
  }

  [[nodiscard]] nlohmann::json index() const {
    nlohmann::json number;
    number["type"] = "rational";
    number["size"] = 8 * width_;
    nlohmann::json truth;
    truth["type"] = "bool";
    truth["size"] = 1;
    nlohmann::json index;
    index["format-version"] = 1;
    index["format-revision"] = 0;
    index["file-data"]["tool"] = "cpa";
    nlohmann::json& system = index["transition-system"];
    system["time"] = "discrete";
    system["#players"] = chain_ ? 0 : 1;
    system["#states"] = automaton_.state_count();
    system["#initial-states"] = automaton_.initial().size();
    system["#choices"] = automaton_.transition_count();
    system["#choice-actions"] = has_actions() ? action_names_.size() : 0;
    system["#branches"] = automaton_.branch_count();
    system["#branch-actions"] = has_actions() && chain_ ? action_names_.size() : 0;
    system["#observations"] = 0;
    system["branch-probability-type"] = number;
    const auto annotate = [&](const char* group, const char* kind,
                              const std::vector<std::string>& names, const char* entity,
                              const nlohmann::json& type) {
      for (const Index i : ids_below(names.size())) {
        nlohmann::json& annotation = index["annotations"][group][id_of(names, i)];
        annotation["alias"] = checked(kind, names[i]);
        annotation["applies-to"].push_back(entity);
        annotation["type"] = type;
      }
    };
    annotate("aps", "label", data_.label_names, "states", truth);
    annotate("rewards", "cost structure", data_.structure_names, rewarded(), number);
    return index;
  }

  void add(const std::string& path, std::string_view bytes) {
    tar_.start_member(path, bytes.size());
    tar_.write(bytes);
  }

  template <class Bytes>
  void add_array(const std::string& path, std::size_t count, std::size_t width,
                 const Bytes& bytes) {
    tar_.start_member(path, count * width);
    write_text([&](std::string_view piece) { tar_.write(piece); },
               [&](TextWriter& out) {
                 for (const Index i : ids_below(count)) out << bytes(i);
               });
  }

  template <class Integer>
  void add_integers(const std::string& path, std::size_t count, std::size_t width,
                    const Integer& integer) {
    std::string bytes;
    add_array(path, count, width, [&](Index i) -> std::string_view {
      bytes.clear();
      append_little_endian(bytes, integer(i), width);
      return bytes;
    });
  }

  template <class Value>
  void add_values(const std::string& path, std::size_t count, const Value& value) {
    add_array(path, count, width_, [&](Index i) -> std::string_view { return values_[value(i)]; });
  }

  void add_bits(const std::string& path, const std::vector<StateId>& states) {
    std::vector<std::uint64_t> words((automaton_.state_count() + 63) / 64);
    for (const StateId state : states) words[state / 64] |= std::uint64_t{1} << (state % 64);
    add_integers(path, words.size(), 8, [&](Index i) { return words[i]; });
  }

  void add_actions(const std::string& entity, const std::vector<ActionId>& actions) {
    const std::string folder = "actions/" + entity + '/';
    add_integers(folder + "values.bin", actions.size(), 4,
                 [&](Index i) { return action_numbers_[actions[i]]; });
    std::string text;
    std::vector<std::size_t> first{0};
    for (const std::string& name : action_names_) first.push_back((text += name).size());
    add_integers(folder + "string-mapping.bin", first.size(), 8, [&](Index i) { return first[i]; });
    add(folder + "strings.bin", text);
  }

  const Automaton<Rational>& automaton_;
  const AutomatonData<Rational>& data_;
  const TransitionTable& table_;
  bool chain_;
  ArchiveWriter tar_;
  std::vector<Index> action_numbers_;          // by action
  std::vector<std::string> action_names_{""};  // by number
  std::size_t width_ = umb_rational_width;
  std::vector<std::string> values_;  // as stored; empty if unused
};

}  // namespace cpa::detail
