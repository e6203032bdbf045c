#pragma once

// Generators write a command, a reward or a case for each state. Trying them all in each state
// would take quadratic time, so the conditions are sorted into a `Sieve` by the ranges that they
// demand of variables and formulas.
//
// A demand counts only if nothing before it can fail, so errors are those of plain evaluation.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <cpa/io/detail/language/terms/term.hpp>
#include <cpa/support/id_range.hpp>

namespace cpa::detail::language {

class SieveBuilder {
 public:
  /// What the sieve keeps, besides the conditions that fail. With the last two, it may leave out
  /// all after the first such condition.
  enum class Seeking { all_true, first_true, first_false };

  SieveBuilder(const Terms& terms, Seeking seeking) : terms_(terms), seeking_(seeking) {}

  Sieve build(std::span<const Term> conditions) && {
    for (const Index number : ids_below(conditions.size())) {
      const Claim claim{&conditions[number], seeking_ != Seeking::first_false};
      add(number, claim, {});
      if (seeking_ != Seeking::all_true) rule_out(claim);
    }
    std::vector<Index> all(entries_.size());
    std::iota(all.begin(), all.end(), 0);
    add_task(std::move(all), add_nodes(1), no_index);
    while (!tasks_.empty()) {
      const Task task = std::move(tasks_.back());
      tasks_.pop_back();
      divide(task);
    }
    return std::move(sieve_);
  }

 private:
  using Wide = std::int64_t;

  /// That a condition has a value.
  struct Claim {
    const Term* term;
    bool value;
  };
  struct Demand {
    Index subject;
    Wide low;
    Wide high;
  };
  /// One way in which a condition may hold. It has at most one demand on each subject.
  struct Entry {
    Index condition;
    Index first;
    Index last;
  };
  struct Subject {
    Term term;
    Wide low;  // the values that are left after the conditions so far
    Wide high;
    Index count = 0;  // this and the next two are of the demands of one task
    Wide least_high = 0;
    Wide greatest_low = 0;
  };
  /// To make a node sift some entries, and then go on with `next`.
  struct Task {
    std::vector<Index> entries;
    Index node;
    Index next;
  };

  static constexpr std::size_t few_entries = 4;
  static constexpr std::size_t few_demands = 16;

  Index subject_of(const Term& term) {
    const auto [known, added] = subject_numbers_.try_emplace(term.id, size_of(subjects_));
    if (added) {
      const Bounds& bounds = terms_[term].bounds;
      subjects_.push_back({term, static_cast<Wide>(bounds.low.to_double()),
                           static_cast<Wide>(bounds.high.to_double())});
    }
    return known->second;
  }

  /// The range of one subject in which a condition that cannot fail has the value `wanted`.
  std::optional<Demand> demand_of(const Term& term, bool wanted) {
    const std::span<const Term> operands = terms_.operands(term);
    if (term.op == Op::negation) return demand_of(operands[0], !wanted);
    if (term.op == Op::variable) return Demand{subject_of(term), Wide{wanted}, Wide{wanted}};
    if (term.op < Op::equal || term.op > Op::at_most) return std::nullopt;
    const bool is_left = operands[1].op == Op::constant;
    if (!is_left && operands[0].op != Op::constant) return std::nullopt;
    const Index number = subject_of(operands[is_left ? 0 : 1]);
    const Subject& subject = subjects_[number];
    const Wide bound = operands[is_left ? 1 : 0].value;
    const int gap = term.op == Op::less ? 1 : 0;
    Demand demand{number, bound, bound};
    if (term.op >= Op::less) {
      demand = {number, is_left ? subject.low : bound + gap, is_left ? bound - gap : subject.high};
    }
    return wanted == (term.op != Op::unequal) ? demand : complement(demand);
  }

  /// Nothing unless that is one range.
  [[nodiscard]] std::optional<Demand> complement(const Demand& demand) const {
    const Subject& subject = subjects_[demand.subject];
    if (demand.low <= subject.low) return Demand{demand.subject, demand.high + 1, subject.high};
    if (demand.high >= subject.high) return Demand{demand.subject, subject.low, demand.low - 1};
    return std::nullopt;
  }

  /// In `x<1 ? a : x<2 ? b : ...` the second case has only x=1 left.
  void rule_out(Claim claim) {
    if (terms_[*claim.term].bounds.may_fail) return;
    const std::optional<Demand> rest = demand_of(*claim.term, !claim.value);
    if (!rest) return;
    Subject& subject = subjects_[rest->subject];
    subject.low = std::max(subject.low, rest->low);
    subject.high = std::min(subject.high, rest->high);
  }

  /// A long formula that many conditions share would make the sieve larger than the program.
  bool may_open(const Term& term) {
    constexpr Index small = 256;
    constexpr Index most_uses = 4;
    return terms_[term].size <= small || ++uses_[term.id] <= most_uses;
  }

  /// Appends the claims that make up this one, in the order of their evaluation.
  void split(Claim claim, std::vector<Claim>& parts) {
    const auto [term, value] = claim;
    if (term->op == Op::negation) return split({terms_.operands(*term).data(), !value}, parts);
    if (term->op != (value ? Op::all : Op::any) || !may_open(*term)) return parts.push_back(claim);
    for (const Term& operand : terms_.operands(*term)) split({&operand, value}, parts);
  }

  void add(Index condition, Claim claim, std::vector<Demand> demands) {
    std::vector<Claim> parts;
    split(claim, parts);
    std::optional<Claim> choice;  // the first part that has alternatives
    for (const auto [term, value] : parts) {
      if (term->op == Op::constant && (term->value != 0) != value) return;
      if (term->op == (value ? Op::any : Op::all) && !choice) choice = {term, value};
      if (terms_[*term].bounds.may_fail) break;
      if (const auto demand = demand_of(*term, value)) demands.push_back(*demand);
    }
    if (!choice || demands.size() > few_demands || !may_open(*choice->term)) {
      return add_entry(condition, std::move(demands));
    }
    for (const Term& operand : terms_.operands(*choice->term)) {
      add(condition, {&operand, choice->value}, demands);
    }
  }

  void add_entry(Index condition, std::vector<Demand> demands) {
    std::sort(demands.begin(), demands.end(),
              [](const Demand& a, const Demand& b) { return a.subject < b.subject; });
    const Index first = size_of(demands_);
    for (const auto [number, low, high] : demands) {
      if (demands_.size() == first || demands_.back().subject != number) {
        demands_.push_back({number, subjects_[number].low, subjects_[number].high});
      }
      Demand& joint = demands_.back();
      joint = {number, std::max(joint.low, low), std::min(joint.high, high)};
      if (joint.low > joint.high) return demands_.resize(first);
    }
    entries_.push_back({condition, first, size_of(demands_)});
  }

  [[nodiscard]] std::span<const Demand> demands_of(Index entry) const {
    return {demands_.data() + entries_[entry].first, demands_.data() + entries_[entry].last};
  }

  Index add_nodes(Index count) {
    sieve_.nodes.resize(sieve_.nodes.size() + count);
    return size_of(sieve_.nodes) - count;
  }
  void add_task(std::vector<Index> entries, Index node, Index next) {
    tasks_.push_back({std::move(entries), node, next});
  }

  void survey(const Task& task) {
    for (const Index entry : task.entries) {
      for (const Demand& demand : demands_of(entry)) subjects_[demand.subject].count = 0;
    }
    for (const Index entry : task.entries) {
      for (const auto [number, low, high] : demands_of(entry)) {
        Subject& subject = subjects_[number];
        const bool is_first = subject.count++ == 0;
        subject.least_high = is_first ? high : std::min(subject.least_high, high);
        subject.greatest_low = is_first ? low : std::max(subject.greatest_low, low);
      }
    }
  }

  /// Of an entry's subjects that tell some entries apart, the most common; or `no_index`.
  [[nodiscard]] Index best_subject(Index entry) const {
    Index best = no_index;
    for (const Demand& demand : demands_of(entry)) {
      const Subject& subject = subjects_[demand.subject];
      if (subject.least_high >= subject.greatest_low) continue;
      if (best == no_index || subject.count > subjects_[best].count) best = demand.subject;
    }
    return best;
  }

  void divide(const Task& task) {
    if (task.entries.size() <= few_entries) return make_leaf(task);
    survey(task);
    std::map<Index, std::vector<Index>> groups;  // such as the commands of each module
    for (const Index entry : task.entries) groups[best_subject(entry)].push_back(entry);
    if (groups.size() == 1) {
      const Index subject = groups.begin()->first;
      return subject == no_index ? make_leaf(task) : make_fork(task, subject);
    }
    Index node = task.node;
    std::size_t left = groups.size();
    for (auto& group : groups) {
      const Index next = --left == 0 ? task.next : add_nodes(1);
      add_task(std::move(group.second), std::exchange(node, next), next);
    }
  }

  void make_leaf(const Task& task) {
    const Index first = size_of(sieve_.conditions);
    for (const Index entry : task.entries) {
      const Index condition = entries_[entry].condition;
      if (sieve_.conditions.size() > first && sieve_.conditions.back() == condition) continue;
      sieve_.conditions.push_back(condition);
    }
    const Index last = size_of(sieve_.conditions);
    sieve_.nodes[task.node] = {.first = first, .last = last, .next = task.next};
    sieve_.largest_leaf = std::max(sieve_.largest_leaf, last - first);
  }

  /// Every entry has a demand on the subject. Those that span the threshold come after both sides.
  void make_fork(const Task& task, Index number) {
    const auto demand = [&](Index entry) {
      const std::span<const Demand> all = demands_of(entry);
      return *std::find_if(all.begin(), all.end(),
                           [&](auto& one) { return one.subject == number; });
    };
    std::vector<Wide> lows;
    lows.reserve(task.entries.size());
    for (const Index entry : task.entries) lows.push_back(demand(entry).low);
    const auto middle = lows.begin() + std::ssize(lows) / 2;
    std::nth_element(lows.begin(), middle, lows.end());
    const Wide threshold = std::max(*middle, subjects_[number].least_high + 1);
    std::vector<Index> below;
    std::vector<Index> above;
    std::vector<Index> across;
    for (const Index entry : task.entries) {
      const Demand its = demand(entry);
      (its.high < threshold ? below : (its.low < threshold ? across : above)).push_back(entry);
    }
    const Index next = across.empty() ? task.next : add_nodes(1);
    if (!across.empty()) add_task(std::move(across), next, task.next);
    const Index sides = add_nodes(2);
    sieve_.nodes[task.node] = {subjects_[number].term, threshold, sides};
    add_task(std::move(below), sides, next);
    add_task(std::move(above), sides + 1, next);
  }

  const Terms& terms_;
  Seeking seeking_;
  std::map<Index, Index> subject_numbers_;  // by term
  std::vector<Subject> subjects_;
  std::map<Index, Index> uses_;  // by term
  std::vector<Demand> demands_;
  std::vector<Entry> entries_;
  std::vector<Task> tasks_;
  Sieve sieve_;
};

}  // namespace cpa::detail::language
