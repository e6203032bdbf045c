#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include <cpa/io/detail/language/compile/program.hpp>

namespace cpa::detail::language {

/// Works out which commands fire together, from those whose guards hold. Millions of states share
/// a few thousand sets of such commands, so each set's plan is kept.
///
/// A plan lists the choices rule by rule. Each is its number of commands, and then the commands.
class Planner {
 public:
  explicit Planner(const Program& program)
      : program_(program),
        command_count_(size_of(program.commands)),
        key_(program.guards.selection().is_list() ? 0 : command_count_ / 64 + 1),
        sets_(64 * key_.size()),
        ways_(program.parties.size()) {}

  /// The plan, or the first part of a long one. It is valid until the next call.
  std::span<const Index> plan(const Selection& conditions) {
    if (plans_.size() + key_words_ > most_kept) forget();
    const Index set = conditions.is_list() ? intern_list(conditions) : intern_bits(conditions);
    if (set + 1 == first_.size()) add_plan(conditions);
    return {plans_.data() + first_[set], plans_.data() + first_[set + 1]};
  }

  /// The next part of the plan, or nothing.
  std::span<const Index> rest() {
    if (way_ == way_count_) return {};
    plans_.clear();
    add_choices();
    key_words_ = most_kept + 1;  // the kept plans are gone
    return plans_;
  }

 private:
  static constexpr std::size_t most_kept = std::size_t{1} << 20U;
  /// Thirty modules that each offer an action twice would otherwise fill the memory at once.
  static constexpr Index choice_limit = 1U << 22U;

  /// In how many ways a party can take part. For a group of commands, they are in `enabled_`.
  struct Ways {
    Index count = 0;
    Index first_enabled = 0;
  };

  void forget() {
    sets_ = PackedTable(64 * key_.size());
    lists_.clear();
    key_words_ = 0;
    plans_.clear();
    first_.resize(1);
  }

  Index intern_bits(const Selection& conditions) {
    for (const Index i : ids_below(key_.size())) key_[i] = conditions.bits[i];
    key_.back() &= (PackedWord{1} << (command_count_ % 64)) - 1;
    return sets_.intern(key_.data());
  }

  Index intern_list(const Selection& conditions) {
    const std::vector<Index>& list = conditions.list;
    return lists_.intern(
        {list.begin(), std::lower_bound(list.begin(), list.end(), command_count_)});
  }

  [[gnu::noinline]] void add_plan(const Selection& conditions) {
    enabled_.clear();
    conditions.for_each(0, command_count_, [&](Index command) { enabled_.push_back(command); });
    key_words_ += 1 + (conditions.is_list() ? enabled_.size() : 2 * key_.size());
    next_ = choice_count_ = 0;
    next_rule();
    add_choices();
    first_.push_back(plans_.size());
  }

  /// Goes on to the next rule that can fire, if there is one.
  void next_rule() {
    for (way_ = way_count_ = 0; way_count_ == 0 && next_ < enabled_.size();) {
      const Command& command = program_.commands[enabled_[next_]];
      const Rule& rule = program_.rules[command.rule];
      party_ = rule.party;
      way_count_ = count_ways(party_);
      choice_count_ += way_count_;
      if (choice_count_ > choice_limit) {
        fail(command.text, "there are more choices than the limit of ",
             std::to_string(choice_limit), " (let fewer modules choose in one step)");
      }
      next_ = enabled_from(rule.last_command);
    }
  }

  void add_choices() {
    for (const std::size_t start = plans_.size();
         way_ < way_count_ && plans_.size() - start <= most_kept;) {
      const std::size_t head = plans_.size();
      plans_.push_back(0);
      take_part(party_, way_);
      plans_[head] = static_cast<Index>(plans_.size() - head - 1);
      if (++way_ == way_count_) next_rule();
    }
  }

  /// The position of the first enabled command from this one on.
  [[nodiscard]] Index enabled_from(Index command) const {
    return static_cast<Index>(std::lower_bound(enabled_.begin(), enabled_.end(), command) -
                              enabled_.begin());
  }

  /// Stops counting just above the limit.
  Index count_ways(Index party) {
    const auto [kind, first, last] = program_.parties[party];
    if (kind == Party::Kind::commands) {
      const Index start = enabled_from(first);
      ways_[party] = {enabled_from(last) - start, start};
      return ways_[party].count;
    }
    const bool is_all = kind == Party::Kind::all;
    std::uint64_t count = is_all ? 1 : 0;
    for (Index member = first; member < last && !(is_all && count == 0); ++member) {
      const Index ways = count_ways(member);
      count = std::min<std::uint64_t>(is_all ? count * ways : count + ways, choice_limit + 1);
    }
    return ways_[party].count = static_cast<Index>(count);
  }

  void take_part(Index party, Index way) {
    const auto [kind, first, last] = program_.parties[party];
    if (kind == Party::Kind::commands)
      return plans_.push_back(enabled_[ways_[party].first_enabled + way]);
    for (Index member = first; member < last; ++member) {
      const Index count = ways_[member].count;
      if (kind == Party::Kind::all) {
        take_part(member, way % count);
        way /= count;
      } else if (way < count) {
        return take_part(member, way);
      } else {
        way -= count;
      }
    }
  }

  const Program& program_;
  Index command_count_;
  std::vector<PackedWord> key_;
  PackedTable sets_;    // of enabled commands, as bits
  SequencePool lists_;  // or as lists
  std::size_t key_words_ = 0;
  std::vector<Index> plans_;
  std::vector<std::size_t> first_{0};  // by set, and one past the last

  // About the plan that is being made.
  std::vector<Index> enabled_;
  std::vector<Ways> ways_;  // by party
  Index next_ = 0;          // in `enabled_`, after the rule at hand
  Index party_ = 0;         // of that rule
  Index way_ = 0;
  Index way_count_ = 0;
  Index choice_count_ = 0;
};

}  // namespace cpa::detail::language
