#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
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
      : archive_(input, options.limits.document_size),
        index_(read_umb_index(archive_.required("index.json"), input.name() + "/index.json",
                              options.limits)),
        model_(input.name(), options),
        parsed_(model_.parsed()),
        stop_(options.stop) {}

  Automaton<Rational> read() {
    open_arrays();
    declare_actions();
    std::vector<std::string> structures;
    for (const UmbAnnotation& reward : ordered_rewards()) {
      structures.push_back(reward.name);
      open_reward(reward);
    }
    for (const StateId state : ids_below(index_.states)) {
      check_stop(stop_);
      try {
        if (keeps_state_rewards_) keep_state_rewards(state);
        if (choices_.owned_by(state).empty()) check_unrewarded(&Reward::on_states, state);
        for (const Index choice : choices_.owned_by(state)) read_choice(state, choice);
      } catch (const InvalidArgument& error) {
        throw InvalidArgument("in state " + std::to_string(state) + ": " + error.what());
      }
    }
    if (mixed_actions_) model_.notice_mixed_actions();
    if (averaged_) model_.notice_averaged_rewards();
    if (has_other_actions_)
      model_.notice("the actions of branches are ignored for those of choices");
    for (const std::string& group : index_.other_groups)
      model_.notice("the annotations in the group " + shown(group) + " are not read");
    model_.close(index_.states, std::move(structures));
    model_.keep_state_rewards(std::move(state_rows_), state_rewards_);
    read_labels();
    return model_.finish();
  }

 private:
  struct Actions {
    UmbArray numbers;
    Index count = 0;
    std::vector<std::string_view> names;  // by number; empty if the file has no names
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
    choice_actions_ = open_actions("actions/choices/", index_.choices, index_.choice_actions);
    branch_actions_ = open_actions("actions/branches/", index_.branches, index_.branch_actions);
  }

  Actions open_actions(const std::string& folder, Index items, Index count) {
    Actions actions{archive_.array(folder + "values.bin", items, sizeof(std::uint32_t)), count, {}};
    if (count > 1) notice_if_absent(folder + "values.bin");
    if (count == 0 || archive_.position(folder + "string-mapping.bin") == no_index) return actions;
    const bool has_text = archive_.position(folder + "strings.bin") != no_index;
    const std::string_view text = has_text ? archive_.required(folder + "strings.bin") : "";
    const UmbArray first = archive_.offsets(folder + "string-mapping.bin", count, text.size());
    for (const Index number : ids_below(count))
      actions.names.push_back(text.substr(first[number], first.owned_by(number).size()));
    return actions;
  }

  static std::size_t number_of(const Actions& actions, Index item) {
    const std::uint64_t number = actions.numbers[item];
    if (number < actions.count) return number;
    throw InvalidArgument("there is no action " + std::to_string(number));
  }

  [[nodiscard]] const Actions& main_actions() const {
    return choice_actions_.count > 0 ? choice_actions_ : branch_actions_;
  }

  void declare_actions() {
    for (const std::string_view name : main_actions().names)
      named_.push_back(name.empty() ? tau : parsed_.action(name));
    if (main_actions().count > 0 && named_.empty())
      model_.notice("the actions have no names, so they are called a0, a1 and so on, as in Storm");
  }

  ActionId action_of(Index item) {
    const Actions& actions = main_actions();
    if (actions.count == 0) return tau;
    const std::size_t number = number_of(actions, item);
    return named_.empty() ? parsed_.action('a' + std::to_string(number)) : named_[number];
  }

  ActionId action_of_choice(Index choice, IdRange<> branches) {
    if (branch_actions_.count == 0) return action_of(choice);
    if (choice_actions_.count > 0) {
      for (const Index branch : branches) {
        has_other_actions_ = has_other_actions_ || branch_actions_.names.empty() ||
                             named_.empty() ||
                             branch_actions_.names[number_of(branch_actions_, branch)] !=
                                 choice_actions_.names[number_of(choice_actions_, choice)];
      }
      return action_of(choice);
    }
    const ActionId action = action_of(branches[0]);
    if (std::all_of(branches.begin(), branches.end(),
                    [&](Index branch) { return action_of(branch) == action; }))
      return action;
    mixed_actions_ = true;
    return tau;
  }

  /// Up to release 1.1.0, cpa sorted the index, and only the archive had the structures in order.
  std::vector<UmbAnnotation> ordered_rewards() {
    if (index_.tool != "cpa") return index_.rewards;
    std::vector<UmbAnnotation> rewards = in_archive_order(index_.rewards);
    if (!std::equal(rewards.begin(), rewards.end(), index_.rewards.begin(),
                    [](auto& a, auto& b) { return a.id == b.id; })) {
      model_.notice(
          "an older cpa has listed the reward structures in another order than their own, and "
          "PRISM would number them so; convert the file before PRISM gets it");
    }
    return rewards;
  }

  [[nodiscard]] std::vector<UmbAnnotation> in_archive_order(std::vector<UmbAnnotation> all) const {
    const auto place = [&](const UmbAnnotation& one) {
      const std::string entity = one.applies_to.empty() ? "" : one.applies_to[0];
      return std::pair(archive_.position(one.folder + entity + "/values.bin"), one.folder);
    };
    std::sort(all.begin(), all.end(), [&](auto& a, auto& b) { return place(a) < place(b); });
    return all;
  }

  /// The format allows this, but so does an archive that was cut short.
  void notice_if_absent(const std::string& path) {
    if (archive_.position(path) == no_index)
      model_.notice("the archive has no " + shown(path) + ", so those values are read as 0");
  }

  void check_unrewarded(const UmbArray Reward::* array, Index item) {
    for (Reward& reward : rewards_) {
      if (id_of(reward, reward.*array, item) != zero_value) model_.notice_lost_rewards();
    }
  }

  void open_reward(const UmbAnnotation& reward) {
    const auto on = [&](const std::string& entity, Index count) {
      if (position_of(reward.applies_to, entity) == no_index) return UmbArray();
      notice_if_absent(reward.folder + entity + "/values.bin");
      return archive_.array(reward.folder + entity + "/values.bin", count, reward.type->width);
    };
    for (const std::string& entity : reward.applies_to) {
      if (entity == "states" || entity == "choices" || entity == "branches") continue;
      model_.notice("the reward " + shown(reward.name) + " is not read for " + shown(entity));
    }
    rewards_.push_back({on("states", index_.states), on("choices", index_.choices),
                        on("branches", index_.branches), reward.type->kind});
    if (!rewards_.back().on_states.absent()) keeps_state_rewards_ = model_.keeps_state_rewards();
  }

  void keep_state_rewards(StateId state) {
    costs_.clear();
    for (Reward& reward : rewards_) costs_.push_back(id_of(reward, reward.on_states, state));
    state_rows_.push_back(state_rewards_.intern(costs_));
  }

  /// Where branches of a chain share their target, PRISM's symbolic engines reward only the first.
  void check_shared_targets(StateId state, IdRange<> branches, Reward& reward) {
    const auto is_paid = [&](Index branch) {
      return id_of(reward, reward.on_branches, branch) != zero_value;
    };
    std::map<std::uint64_t, std::vector<Index>> by_target;
    for (const Index branch : branches) by_target[targets_[branch]].push_back(branch);
    for (const auto& [target, shared] : by_target) {
      if (shared.size() == 1 || !is_paid(shared[0]) ||
          std::any_of(shared.begin() + 1, shared.end(), is_paid))
        continue;
      may_be_symbolic_ = false;  // once is enough
      return model_.notice_unknown_engine(
          "state " + std::to_string(state) + " has several branches to state " +
          std::to_string(target) +
          " and a reward on only the first, which is guessed to be its own");
    }
  }

  void read_choice(StateId state, Index choice) {
    const IdRange<> branches = branches_.owned_by(choice);
    if (branches.empty() && choices_.owned_by(state).size() == 1) {  // Storm's deadlock
      check_unrewarded(&Reward::on_states, state);
      return check_unrewarded(&Reward::on_choices, choice);
    }
    for (const Index branch : branches) {
      if (targets_[branch] >= index_.states) refuse_state(targets_[branch], index_.states);
      parsed_.add_branch(static_cast<StateId>(targets_[branch]), probability_of(branch));
    }
    const std::span<const ValueId> probabilities = parsed_.probabilities();
    costs_.clear();
    for (Reward& reward : rewards_) {
      Rational cost =
          value_of(reward, reward.on_states, state) + value_of(reward, reward.on_choices, choice);
      bool differ = false;
      for (Index i = 0; i < branches.size() && !reward.on_branches.absent(); ++i) {
        const Rational value = value_of(reward, reward.on_branches, branches[i]);
        cost += value * parsed_.values()[probabilities[i]];
        differ = differ ||
                 reward.on_branches.bytes(branches[i]) != reward.on_branches.bytes(branches[0]);
      }
      averaged_ = averaged_ || differ;
      if (differ && may_be_symbolic_ && !has_ascending_targets())
        check_shared_targets(state, branches, reward);
      costs_.push_back(parsed_.values().intern(std::move(cost)));
    }
    parsed_.close_transition(state, action_of_choice(choice, branches),
                             parsed_.costs().intern(costs_));
  }

  NumberReader::TextId probability_of(Index branch) {
    if (!index_.probability) return NumberReader::one;
    return probability_texts_.get(probabilities_.bytes(branch), [&](std::string_view bytes) {
      return parsed_.numbers().probability(umb_number_text(bytes, index_.probability->kind));
    });
  }

  [[nodiscard]] bool has_ascending_targets() const {
    const std::vector<StateId>& targets = parsed_.open_targets();
    return std::adjacent_find(targets.begin(), targets.end(), std::greater_equal<>()) ==
           targets.end();
  }

  ValueId id_of(Reward& reward, const UmbArray& array, Index item) {
    if (array.absent()) return zero_value;
    return reward.values.get(array.bytes(item), [&](std::string_view bytes) {
      return parsed_.numbers().cost(umb_number_text(bytes, reward.kind));
    });
  }

  Rational value_of(Reward& reward, const UmbArray& array, Index item) {
    const ValueId value = id_of(reward, array, item);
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
      notice_if_absent(annotation.folder + "states/values.bin");
      const Index label = model_.label(annotation.name);
      const auto states = archive_.set_bits(annotation.folder + "states/values.bin", index_.states);
      if (label == MarkovModel::init_label) {
        if (states != initial)
          model_.notice(
              "the label 'init' is not read, although it differs from the initial states");
        continue;
      }
      if (!model_.labelled(label).empty())
        model_.notice("two labels are named " + shown(annotation.name) + ", and are read as one");
      for (const StateId state : states) model_.add_label(label, state);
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
  Actions choice_actions_;
  Actions branch_actions_;
  std::vector<ActionId> named_;  // by number, of the main actions
  bool has_other_actions_ = false;
  bool averaged_ = false;
  bool mixed_actions_ = false;
  std::vector<Reward> rewards_;
  std::vector<ValueId> costs_;
  bool may_be_symbolic_ = index_.chain;
  bool keeps_state_rewards_ = false;
  CostVectors state_rewards_;
  std::vector<CostId> state_rows_;  // by state
};

}  // namespace cpa::detail
