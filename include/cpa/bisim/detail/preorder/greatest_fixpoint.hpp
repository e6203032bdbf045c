#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

#include <cpa/lp/detail/solver_ref.hpp>
#include <cpa/model/relation.hpp>
#include <cpa/support/id_range.hpp>

namespace cpa::detail {

/// The greatest relation in which every pair passes a check, explored only as far as a question
/// needs. A pair is assumed until it fails. Its check names the pairs that it relied on; those are
/// checked in turn, and it is checked again only when one of them is removed. This is the local
/// algorithm of Liu and Smolka (ICALP 1998), with dependencies that a check finds as it goes.
class GreatestFixpoint {
 public:
  using Pair = Relation::Pair;
  /// Says whether the pair passes while the pairs that are not removed are taken to be related, and
  /// appends those that it relied on.
  using Check = std::function<bool(Pair, std::vector<Pair>&)>;
  /// New pairs are checked in ascending order of this, and else as they came.
  using Rank = std::function<double(Pair)>;

  /// A check may be abandoned, and the question asked again.
  GreatestFixpoint(Check check, Monitor& monitor, Rank rank = {})
      : check_(std::move(check)), rank_(std::move(rank)), monitor_(&monitor) {}

  void forget_all() { *this = GreatestFixpoint(std::move(check_), *monitor_, std::move(rank_)); }

  [[nodiscard]] bool is_removed(Pair pair) const { return status(pair) == Status::removed; }
  /// Whether relying on the pair adds no work.
  [[nodiscard]] bool is_assumed(Pair pair) const {
    const Status known = status(pair);
    return known == Status::waiting || known == Status::passed;
  }

  /// Whether `other` stands, and first passed before `pair`; never counts as last. A check that
  /// relies on such pairs without making any progress is still not circular.
  [[nodiscard]] bool passed_before(Pair other, Pair pair) const {
    return entry(other).first_pass < entry(pair).first_pass && !is_removed(other);
  }

  /// Whether the pair is in the greatest relation.
  bool holds(Pair pair) {
    const Index root = intern(pair);
    if (entries_[root].status == Status::unasked) schedule(root);
    while (has_work() && entries_[root].status != Status::removed) take_next(root);
    return entries_[root].status != Status::removed;
  }

  /// Checks again, oldest first, the pairs that have passed and for which `suspect` holds. Says
  /// for how many assumed ones it does.
  template <class Suspect>
  Index recheck(const Suspect& suspect) {
    Index count = 0;
    for (Index id = size_of(entries_); id-- > 0;) {
      const Status known = entries_[id].status;
      if (known == Status::unasked || known == Status::removed || !suspect(entries_[id].pair))
        continue;
      ++count;
      if (known == Status::passed) schedule(id);
    }
    return count;
  }

  /// Pairs of the greatest relation that rely only on each other, among them all that `holds` has
  /// confirmed. A no leaves checks undone, so those are done first.
  std::vector<Pair> proven_pairs() {
    while (has_work()) take_next(no_index);
    std::vector<Pair> pairs;
    for (const Entry& entry : entries_) {
      if (is_assumed(entry.pair)) pairs.push_back(entry.pair);
    }
    return pairs;
  }

 private:
  enum class Status : std::uint8_t { unasked, waiting, passed, removed };
  struct Entry {
    Pair pair;
    Index last_dependency = no_index;
    Status status = Status::unasked;
    Index first_pass = no_index;  // counted over all pairs
  };
  /// A list, for each pair, of those that relied on it.
  struct Dependency {
    Index dependent;
    Index previous;
  };
  struct Arrival {
    double rank;
    std::size_t number;
    Index id;
    friend auto operator<=>(const Arrival&, const Arrival&) = default;
  };

  static std::uint64_t hash(Pair pair) { return hash_combine(pair.first, pair.second); }

  [[nodiscard]] Status status(Pair pair) const { return entry(pair).status; }
  [[nodiscard]] Entry entry(Pair pair) const {
    const Index id =
        ids_.find(hash(pair), [&](Index known) { return entries_[known].pair == pair; });
    return id == no_index ? Entry{pair} : entries_[id];
  }

  Index intern(Pair pair) {
    const auto [id, added] =
        ids_.insert(hash(pair), [&](Index known) { return entries_[known].pair == pair; });
    if (added) entries_.push_back({pair});
    return id;
  }

  /// Rechecks go first, so that a failure reaches the root before more is explored.
  void schedule(Index id) {
    entries_[id].status = Status::waiting;
    if (entries_[id].first_pass != no_index) {
      urgent_.push_back(id);
    } else {
      fresh_.push({rank_ ? rank_(entries_[id].pair) : 0, arrivals_++, id});
    }
  }

  [[nodiscard]] bool has_work() const { return !urgent_.empty() || !fresh_.empty(); }

  void take_next(Index root) {
    monitor_->tick(entries_.size());
    if (urgent_.empty()) {
      const Index id = fresh_.top().id;
      fresh_.pop();
      if (id != root && !is_needed(id)) {
        entries_[id].status = Status::unasked;
        return;
      }
      urgent_.push_back(id);
    }
    const Index next = urgent_.back();
    relied_on_.clear();
    const bool passes = check_(entries_[next].pair, relied_on_);
    urgent_.pop_back();
    record(next, passes);
  }

  [[nodiscard]] bool is_needed(Index id) const {
    for (Index at = entries_[id].last_dependency; at != no_index; at = dependencies_[at].previous) {
      if (entries_[dependencies_[at].dependent].status != Status::removed) return true;
    }
    return false;
  }

  void record(Index id, bool passes) {
    if (passes && entries_[id].first_pass == no_index) entries_[id].first_pass = first_passes_++;
    entries_[id].status = passes ? Status::passed : Status::removed;
    if (!passes) {
      for (Index at = entries_[id].last_dependency; at != no_index;
           at = dependencies_[at].previous) {
        const Index dependent = dependencies_[at].dependent;
        if (entries_[dependent].status == Status::passed) schedule(dependent);
      }
      return;
    }
    for (const Pair& pair : relied_on_) {
      const Index other = intern(pair);
      Index& last = entries_[other].last_dependency;
      if (last == no_index || dependencies_[last].dependent != id) {
        dependencies_.push_back({id, last});
        last = size_of(dependencies_) - 1;
      }
      if (entries_[other].status == Status::unasked) schedule(other);
    }
  }

  Check check_;
  Rank rank_;
  Monitor* monitor_;
  IdTable ids_;
  std::vector<Entry> entries_;
  std::vector<Dependency> dependencies_;
  std::vector<Index> urgent_;
  std::priority_queue<Arrival, std::vector<Arrival>, std::greater<>> fresh_;
  std::size_t arrivals_ = 0;
  Index first_passes_ = 0;
  std::vector<Pair> relied_on_;
};

}  // namespace cpa::detail
