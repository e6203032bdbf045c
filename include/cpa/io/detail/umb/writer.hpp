#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <nlohmann/json.hpp>

#include <cpa/io/detail/common/written_numbers.hpp>
#include <cpa/io/detail/prism/keywords.hpp>
#include <cpa/io/detail/stream/archive_writer.hpp>
#include <cpa/io/detail/umb/numbers.hpp>

namespace cpa::detail {

inline constexpr FormatFeatures umb_features{
    .format = "UMB", .empty_labels = true, .unused_actions = true};

/// PRISM reads nothing from the choices of a Markov chain, and Storm drops the rewards of branches
/// when it exports DRN. So unless a file had it otherwise, a state carries the cost of its one
/// choice.
inline bool umb_has_costs_on_states(const MarkovExport& model) {
  return model.is_chain() && !model.is_as_read();
}

/// Writes the tar archive of UMB. The model must keep to `umb_features`.
class UmbWriter {
 public:
  UmbWriter(const MarkovExport& model, std::optional<Numbers> numbers, const Sink& sink,
            const Notice& notice)
      : model_(model),
        automaton_(model.automaton()),
        data_(Access::data(automaton_)),
        table_(data_.table),
        chain_(model.is_chain()),
        doubles_(numbers == Numbers::doubles),
        tar_(sink, Compression::none),
        labels_(automaton_.labels()),
        reward_ids_(ascending_ids(automaton_.structures())) {
    for (const ActionId action : ids_below(automaton_.actions().size())) {
      const bool internal = automaton_.is_internal(action);
      action_numbers_.push_back(internal ? 0 : size_of(action_names_));
      if (!internal) action_names_.push_back(checked("action", automaton_.actions()[action]));
    }
    // Storm refuses a property with a label that the file lacks, so an empty one is worth having.
    if (!has_deadlock_label(automaton_) && (model.is_as_read() || !model.deadlocks().empty()))
      labels_.emplace_back(deadlock_name);
    std::vector<std::string> changed = automaton_.labels();
    std::erase_if(changed,
                  [](auto& name) { return is_identifier(name) && !is_prism_keyword(name); });
    if (!changed.empty()) {
      notice(
          "PRISM will change these labels into identifiers, unless --rename-label OLD=NEW has: " +
          list_names(changed));
    }
    place_rewards(notice);
    if (doubles_) {
      encode_doubles(notice);
    } else {
      encode_fractions(numbers, notice);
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
    // PRISM looks for the actions of a Markov chain on its branches, and Storm on its choices.
    if (has_actions()) add_actions("choices", table_.action);
    if (has_actions() && chain_)
      add_actions("branches", by_branch([&](TransitionId id) { return table_.action[id]; }));
    for (const Index i : ids_below(labels_.size())) {
      add_bits("annotations/aps/" + id_of(labels_, i) + "/states/values.bin",
               labels_[i] == deadlock_name ? model_.deadlocks() : data_.labelled[i]);
    }
    for (const Index i : ids_below(rewarded_.size())) {
      for (const std::string& entity : rewarded_[i]) add_rewards(i, entity);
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

  /// PRISM numbers the structures as the index lists them. The ids sort that way too, so that the
  /// order survives whatever sorts the keys of JSON, as our library of it does.
  static std::vector<std::string> ascending_ids(const std::vector<std::string>& names) {
    std::vector<std::string> ids;
    for (const Index i : ids_below(names.size())) ids.push_back(id_of(names, i));
    if (std::is_sorted(ids.begin(), ids.end())) return ids;
    const std::size_t digits = std::to_string(ids.size() - 1).size();
    for (const Index i : ids_below(ids.size())) {
      ids[i] = std::to_string(i);
      ids[i].insert(0, digits - ids[i].size(), '0');
    }
    return ids;
  }

  [[nodiscard]] bool has_actions() const { return action_names_.size() > 1; }

  void place_rewards(const Notice& notice) {
    const bool on_states = umb_has_costs_on_states(model_);
    bool shifted = false;
    for (const Index i : ids_below(reward_ids_.size())) {
      std::vector<std::string>& entities = rewarded_.emplace_back();
      if (on_states || model_.has_state_rewards(i)) entities.emplace_back("states");
      if (on_states) {
        shifted = shifted || model_.has_choice_rewards(i);
      } else if (entities.empty() || model_.has_choice_rewards(i)) {
        entities.emplace_back(chain_ ? "branches" : "choices");
      }
    }
    if (shifted) {
      notice(
          "a chain's costs are written on its states, where both PRISM and Storm find them, "
          "and where R=? [I=k] counts them too");
    }
  }

  template <class OfTransition>
  [[nodiscard]] std::vector<Index> by_branch(const OfTransition& of_transition) const {
    std::vector<Index> all;
    all.reserve(table_.all_branches.size());
    for (const TransitionId transition : automaton_.transitions())
      all.resize(table_.first_branch[transition + 1], of_transition(transition));
    return all;
  }

  void encode_doubles(const Notice& notice) {
    width_ = sizeof(double);
    bool told = false;
    values_ = model_.spelt_values([&](const Rational& value) {
      const double rounded = nearest_double(value);
      if (!told && !stands_for(to_string(rounded), value)) {
        told = true;
        notice_rounding(value, notice);
      }
      std::string bytes;
      append_little_endian(bytes, std::bit_cast<std::uint64_t>(rounded), width_);
      return bytes;
    });
  }

  void encode_fractions(std::optional<Numbers> numbers, const Notice& notice) {
    const std::vector<ValueId>& used = model_.used_values();
    values_.resize(model_.values().size());
    for (std::size_t done = 0; done < used.size();) {
      const ValueId id = used[done++];
      values_[id] = umb_rational(model_.values()[id], width_);
      if (!values_[id].empty()) continue;
      width_ *= 2;
      done = 0;
      if (width_ > umb_widest) {
        throw InvalidArgument("a fraction needs more than the limit of " +
                              std::to_string(8 * umb_widest) +
                              " bits in UMB; --numbers double rounds it");
      }
    }
    if (width_ > umb_rational_width) {
      notice("the fractions need " + std::to_string(8 * width_) + " bits; PRISM reads only 128" +
             (numbers ? "" : ", and --numbers double rounds them"));
    } else {
      notice("the numbers are fractions" + what_fractions_cost(numbers));
    }
  }

  [[nodiscard]] nlohmann::json index() const {
    nlohmann::json number;
    number["type"] = doubles_ ? "double" : "rational";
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
    for (const Index i : ids_below(labels_.size())) {
      nlohmann::json& label = index["annotations"]["aps"][id_of(labels_, i)];
      label["alias"] = checked("label", labels_[i]);
      label["applies-to"].push_back("states");
      label["type"] = truth;
    }
    for (const Index i : ids_below(reward_ids_.size())) {
      nlohmann::json& reward = index["annotations"]["rewards"][reward_ids_[i]];
      reward["alias"] = checked("cost structure", data_.structure_names[i]);
      reward["applies-to"] = rewarded_[i];
      reward["type"] = number;
    }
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
    TextWriter out([&](std::string_view piece) { tar_.write(piece); });
    for (const Index i : ids_below(count)) out << bytes(i);
    out.flush();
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

  void add_rewards(Index structure, const std::string& entity) {
    const std::string path =
        "annotations/rewards/" + reward_ids_[structure] + '/' + entity + "/values.bin";
    const auto of_choice = [&](TransitionId id) {
      return model_.rewards()[model_.choice_rewards(id)][structure];
    };
    if (entity == "branches") {
      const std::vector<ValueId> values = by_branch(of_choice);
      add_values(path, values.size(), [&](Index i) { return values[i]; });
    } else if (entity == "choices" || umb_has_costs_on_states(model_)) {
      add_values(path, table_.transition_count(), of_choice);
    } else {
      add_values(path, table_.state_count(), [&](StateId state) {
        return model_.rewards()[model_.state_rewards(state)][structure];
      });
    }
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

  const MarkovExport& model_;
  const Automaton<Rational>& automaton_;
  const AutomatonData<Rational>& data_;
  const TransitionTable& table_;
  bool chain_;
  bool doubles_;
  ArchiveWriter tar_;
  std::vector<std::string> labels_;
  std::vector<std::string> reward_ids_;             // by structure
  std::vector<std::vector<std::string>> rewarded_;  // by structure: states, choices or branches
  std::vector<Index> action_numbers_;               // by action
  std::vector<std::string> action_names_{""};       // by number
  std::size_t width_ = umb_rational_width;
  std::vector<std::string> values_;  // as stored; empty if unused
};

}  // namespace cpa::detail
