#pragma once

#include <concepts>
#include <cstddef>
#include <initializer_list>
#include <set>
#include <utility>

#include <cpa/model/ids.hpp>

namespace cpa {

/// Any binary relation on states, given by its test: a `Partition`, a `Relation`, a lambda, or
/// `std::equal_to<>` for the identity.
template <class Test>
concept StateRelation = std::predicate<const Test&, StateId, StateId>;

/// A relation that lists its pairs, in ascending order.
class Relation {
 public:
  using Pair = std::pair<StateId, StateId>;

  Relation() = default;
  Relation(std::initializer_list<Pair> pairs) : pairs_(pairs) {}

  void insert(StateId from, StateId to) { pairs_.emplace(from, to); }
  void erase(StateId from, StateId to) { pairs_.erase({from, to}); }
  bool operator()(StateId from, StateId to) const { return pairs_.contains({from, to}); }

  [[nodiscard]] auto begin() const { return pairs_.begin(); }
  [[nodiscard]] auto end() const { return pairs_.end(); }
  [[nodiscard]] std::size_t size() const { return pairs_.size(); }
  friend bool operator==(const Relation&, const Relation&) = default;

 private:
  std::set<Pair> pairs_;
};

}  // namespace cpa
