#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/io/detail/umb/archive.hpp>

namespace cpa::detail {

/// Reads the Unified Markov Binary format. Faults are thrown as `InvalidArgument`.
class UmbReader {
 public:
  UmbReader(Input& input, const ReadOptions& options)
      : archive_(input),
        index_(read_umb_index(parse_json(archive_.required("index.json"),
                                         input.name() + "/index.json", options.limits))),
        model_(input.name(), options),
        parsed_(model_.parsed()),
        stop_(options.stop) {}

  Automaton<Rational> read() {
    open_arrays();
    std::vector<std::string> structures;
    for (const UmbAnnotation& reward : in_archive_order(index_.rewards)) {
      structures.push_back(reward.name);
      open_reward(reward);
    }
    for (const StateId state : ids_below(index_.states)) {
      check_stop(stop_);
      try {
        for (const Index choice : choices_.owned_by(state)) read_choice(state, choice);
      } catch (const InvalidArgument& error) {
        throw InvalidArgument("in state " + std::to_string(state) + ": " + error.what());
      }
    }
    if (mixed_actions_) model_.notice_mixed_actions();
    model_.close(index_.states, std::move(structures));
    read_labels();
    return model_.finish();
  }

 private:
  struct Actions {
    UmbArray numbers;
    Index count = 0;
    std::vector<ActionId> named;  // by number; empty if the file has no names
  };
  struct Reward {
    UmbArray on_states;
    UmbArray on_choices;
    UmbArray on_branches;
    UmbType::Kind kind;
    TextMemo values{};
  };

  void open_arrays() {
    choices_ = archive_.offsets("state-to-choices.bin", index_.states, index_.choices);
    branches_ = archive_.offsets("choice-to-branches.bin", index_.choices, index_.branches);
    // Every count is now tied to the size of a member, if these two are there.
    const auto per_branch = [&](const std::string& path, std::size_t width) {
      if (index_.branches > 0) static_cast<void>(archive_.required(path));
      return archive_.array(path, index_.branches, width);
    };
    targets_ = per_branch("branch-to-target.bin", sizeof(std::uint64_t));
    if (index_.probability) {
      probabilities_ = per_branch("branch-to-probability.bin", index_.probability->width);
    }
    parsed_.count_listed_states(index_.states);
    parsed_.assembler().reserve(index_.states, index_.choices, index_.branches);
    on_branches_ = index_.choice_actions == 0 && index_.branch_actions > 0;
    if (on_branches_)
      return open_actions("actions/branches/", index_.branches, index_.branch_actions);
    open_actions("actions/choices/", index_.choices, index_.choice_actions);
    if (index_.branch_actions > 0)
      model_.notice("the actions of branches are ignored for those of choices");
  }

  void open_actions(const std::string& folder, Index items, Index count) {
    actions_ = {archive_.array(folder + "values.bin", items, sizeof(std::uint32_t)), count, {}};
    if (count == 0 || archive_.position(folder + "string-mapping.bin") == no_index) return;
    const bool has_text = archive_.position(folder + "strings.bin") != no_index;
    const std::string_view text = has_text ? archive_.required(folder + "strings.bin") : "";
    const UmbArray first = archive_.offsets(folder + "string-mapping.bin", count, text.size());
    for (const Index number : ids_below(count)) {
      const std::string_view name = text.substr(first[number], first.owned_by(number).size());
      actions_.named.push_back(name.empty() ? tau : parsed_.action(name));
    }
  }

  ActionId action_of(Index item) {
    if (actions_.count == 0) return tau;
    const std::uint64_t number = actions_.numbers[item];
    if (number >= actions_.count)
      throw InvalidArgument("there is no action " + std::to_string(number));
    return actions_.named.empty() ? parsed_.action('a' + std::to_string(number))
                                  : actions_.named[number];
  }

  /// The keys of a JSON object have no order, but the members of the archive do.
  [[nodiscard]] std::vector<UmbAnnotation> in_archive_order(std::vector<UmbAnnotation> all) const {
    const auto place = [&](const UmbAnnotation& one) {
      const std::string entity = one.applies_to.empty() ? "" : one.applies_to[0];
      return archive_.position(one.folder + entity + "/values.bin");
    };
    std::stable_sort(all.begin(), all.end(), [&](auto& a, auto& b) { return place(a) < place(b); });
    return all;
  }

  void open_reward(const UmbAnnotation& reward) {
    const auto on = [&](const std::string& entity, Index count) {
      if (position_of(reward.applies_to, entity) == no_index) return UmbArray();
      return archive_.array(reward.folder + entity + "/values.bin", count, reward.type->width);
    };
    rewards_.push_back({on("states", index_.states), on("choices", index_.choices),
                        on("branches", index_.branches), reward.type->kind});
  }

  void read_choice(StateId state, Index choice) {
    const IdRange<> branches = branches_.owned_by(choice);
    if (branches.empty() && choices_.owned_by(state).size() == 1) return;  // Storm's deadlock
    for (const Index branch : branches) {
      if (targets_[branch] >= index_.states) refuse_state(targets_[branch], index_.states);
      parsed_.add_branch(static_cast<StateId>(targets_[branch]), probability_of(branch));
    }
    const std::span<const ValueId> probabilities = parsed_.probabilities();
    costs_.clear();
    for (Reward& reward : rewards_) {
      Rational cost =
          value_of(reward, reward.on_states, state) + value_of(reward, reward.on_choices, choice);
      for (Index i = 0; i < branches.size() && !reward.on_branches.absent(); ++i) {
        const Rational value = value_of(reward, reward.on_branches, branches[i]);
        cost += value * parsed_.values()[probabilities[i]];
      }
      costs_.push_back(parsed_.values().intern(std::move(cost)));
    }
    ActionId action = action_of(on_branches_ ? branches[0] : choice);
    if (on_branches_ && std::any_of(branches.begin(), branches.end(),
                                    [&](Index branch) { return action_of(branch) != action; })) {
      action = tau;
      mixed_actions_ = true;
    }
    parsed_.close_transition(state, action, parsed_.costs().intern(costs_));
  }

  NumberReader::TextId probability_of(Index branch) {
    if (!index_.probability) return NumberReader::one;
    return probability_texts_.get(probabilities_.bytes(branch), [&](std::string_view bytes) {
      return parsed_.numbers().probability(umb_number_text(bytes, index_.probability->kind));
    });
  }

  Rational value_of(Reward& reward, const UmbArray& array, Index item) {
    if (array.absent()) return 0;
    const ValueId value = reward.values.get(array.bytes(item), [&](std::string_view bytes) {
      return parsed_.numbers().cost(umb_number_text(bytes, reward.kind));
    });
    return parsed_.values()[value];
  }

  void read_labels() {
    const std::vector<Index> initial = archive_.set_bits("state-is-initial.bin", index_.states);
    if (index_.initial_states != no_index && initial.size() != index_.initial_states) {
      throw InvalidArgument("index.json gives " + std::to_string(index_.initial_states) +
                            " initial states, but the archive marks " +
                            std::to_string(initial.size()));
    }
    for (const StateId state : initial) model_.add_label(MarkovModel::init_label, state);
    for (const UmbAnnotation& annotation : in_archive_order(index_.labels)) {
      if (annotation.applies_to != std::vector<std::string>{"states"}) {
        model_.notice("the label " + shown(annotation.name) + " is read only for states");
      }
      if (position_of(annotation.applies_to, "states") == no_index) continue;
      const Index label = model_.label(annotation.name);
      if (label == MarkovModel::init_label) continue;
      for (const StateId state :
           archive_.set_bits(annotation.folder + "states/values.bin", index_.states)) {
        model_.add_label(label, state);
      }
    }
  }

  UmbArchive archive_;
  UmbIndex index_;
  MarkovModel model_;
  ParsedModel& parsed_;
  std::stop_token stop_;
  UmbArray choices_;   // by state
  UmbArray branches_;  // by choice
  UmbArray targets_;
  UmbArray probabilities_;
  TextMemo probability_texts_;
  Actions actions_;
  bool on_branches_ = false;  // where the actions are
  bool mixed_actions_ = false;
  std::vector<Reward> rewards_;
  std::vector<ValueId> costs_;
};

}  // namespace cpa::detail
