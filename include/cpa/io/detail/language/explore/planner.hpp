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
        enabled_(command_count_ / 64 + 1),
        sets_(64 * enabled_.size()),
        ways_(program.parties.size()) {}

  /// `conditions` is a set as `GuardIndex` gives it. The plan is valid until the next call.
  std::span<const Index> plan(const PackedWord* conditions) {
    if (plans_.size() + 2 * enabled_.size() * sets_.size() > most_kept) forget();
    for (const Index i : ids_below(enabled_.size())) enabled_[i] = conditions[i];
    enabled_.back() &= (PackedWord{1} << (command_count_ % 64)) - 1;
    const Index set = sets_.intern(enabled_.data());
    if (set + 1 == first_.size()) add_plan();
    return {plans_.data() + first_[set], plans_.data() + first_[set + 1]};
  }

 private:
  static constexpr std::size_t most_kept = std::size_t{1} << 20U;
  /// Thirty modules that each offer an action twice would otherwise fill the memory at once.
  static constexpr Index choice_limit = 1U << 22U;

  /// In how many ways a party can take part. For a group of commands, they are in `listed_`.
  struct Ways {
    Index count = 0;
    Index first_listed = 0;
  };

  void forget() {
    sets_ = PackedTable(64 * enabled_.size());
    plans_.clear();
    first_.resize(1);
  }

  [[gnu::noinline]] void add_plan() {
    listed_.clear();
    Index total = 0;
    for (Index next = 0;
         (next = GuardIndex::next(enabled_.data(), next, command_count_)) < command_count_;) {
      const Rule& rule = program_.rules[program_.commands[next].rule];
      const Index count = count_ways(rule.party);
      total += count;
      if (total > choice_limit) {
        fail(program_.commands[next].text, "there are more choices than the limit of ",
             std::to_string(choice_limit));
      }
      for (const Index way : ids_below(count)) {
        const std::size_t head = plans_.size();
        plans_.push_back(0);
        take_part(rule.party, way);
        plans_[head] = static_cast<Index>(plans_.size() - head - 1);
      }
      next = rule.last_command;
    }
    first_.push_back(plans_.size());
  }

  /// Stops counting just above the limit.
  Index count_ways(Index party) {
    const auto [kind, first, last] = program_.parties[party];
    if (kind == Party::Kind::commands) {
      const Index start = size_of(listed_);
      GuardIndex::for_each(enabled_.data(), first, last,
                           [&](Index command) { listed_.push_back(command); });
      ways_[party] = {size_of(listed_) - start, start};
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
      return plans_.push_back(listed_[ways_[party].first_listed + way]);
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
  std::vector<PackedWord> enabled_;
  PackedTable sets_;
  std::vector<Index> plans_;
  std::vector<std::size_t> first_{0};  // by set, and one past the last
  std::vector<Ways> ways_;             // by party
  std::vector<Index> listed_;
};

}  // namespace cpa::detail::language
