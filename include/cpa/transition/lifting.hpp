#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <vector>

#include <cpa/model/distribution.hpp>
#include <cpa/model/partition.hpp>
#include <cpa/model/relation.hpp>
#include <cpa/support/id_range.hpp>

namespace cpa {

/// The mass that a weighting function moves between two related states.
template <Scalar Number = Rational>
struct Weight {
  StateId from;
  StateId to;
  Number mass;
};

namespace detail {

/// A maximum flow from one support to the other, by shortest augmenting paths.
template <Scalar Number>
class Transport {
 public:
  /// `related` takes positions in the two ranges of branches.
  template <class From, class To, class Related>
  Transport(const From& from, const To& to, const Related& related)
      : partners_(from.size()), received_(to.size()) {
    for (const auto& branch : from) supply_.push_back(branch.probability);
    for (const auto& branch : to) demand_.push_back(branch.probability);
    for (const Index u : ids_below(from.size())) {
      for (const Index v : ids_below(to.size())) {
        if (related(u, v)) partners_[u].push_back(v);
      }
    }
  }

  bool ship_everything() {
    for (const Index u : ids_below(supply_.size())) {
      while (sign(supply_[u]) > 0) {
        if (!augment(u)) return false;
      }
    }
    return true;
  }

  /// By receiving position: the mass from each sending position.
  [[nodiscard]] const std::vector<std::map<Index, Number>>& received() const { return received_; }

 private:
  bool augment(Index start) {
    sender_of_.assign(demand_.size(), no_index);
    taken_back_from_.assign(supply_.size(), no_index);
    std::vector<Index> open{start};
    for (std::size_t next = 0; next < open.size(); ++next) {
      const Index u = open[next];
      for (const Index v : partners_[u]) {
        if (sender_of_[v] != no_index) continue;
        sender_of_[v] = u;
        if (demand_[v] > Number(0)) {
          ship(start, v);
          return true;
        }
        for (const auto& [other, mass] : received_[v]) {
          if (other == start || taken_back_from_[other] != no_index) continue;
          taken_back_from_[other] = v;
          open.push_back(other);
        }
      }
    }
    return false;
  }

  void ship(Index start, Index end) {
    Number mass = std::min(supply_[start], demand_[end]);
    for (Index u = sender_of_[end]; u != start; u = sender_of_[taken_back_from_[u]]) {
      mass = std::min(mass, received_[taken_back_from_[u]].at(u));
    }
    supply_[start] -= mass;
    demand_[end] -= mass;
    for (Index v = end;;) {
      const Index u = sender_of_[v];
      received_[v].try_emplace(u, 0).first->second += mass;
      if (u == start) return;
      v = taken_back_from_[u];
      received_[v].at(u) -= mass;
      if (received_[v].at(u) == Number(0)) received_[v].erase(u);
    }
  }

  std::vector<Number> supply_, demand_;
  std::vector<std::vector<Index>> partners_;
  std::vector<std::map<Index, Number>> received_;
  std::vector<Index> sender_of_, taken_back_from_;
};

template <Scalar Number, class From, class To, StateRelation Related>
std::optional<std::vector<Weight<Number>>> weighting_between(const From& from, const To& to,
                                                             const Related& related) {
  Transport<Number> transport(from, to, [&](std::size_t u, std::size_t v) {
    return related(from[u].target, to[v].target);
  });
  if (!transport.ship_everything()) return std::nullopt;
  std::vector<Weight<Number>> weights;
  for (std::size_t v = 0; v < to.size(); ++v) {
    for (const auto& [u, mass] : transport.received()[v]) {
      weights.push_back({from[u].target, to[v].target, mass});
    }
  }
  return weights;
}

}  // namespace detail

/// A weighting function that shows `from` L(R) `to`, if there is one: it moves all of `from` onto
/// `to`, and only from a state u to a state v with `related(u, v)`.
template <Scalar Number, StateRelation Related>
std::optional<std::vector<Weight<Number>>> weighting(const Distribution<Number>& from,
                                                     const Distribution<Number>& to,
                                                     const Related& related) {
  return detail::weighting_between<Number>(from, to, related);
}

/// Whether the lifting of a relation relates two distributions.
template <Scalar Number, StateRelation Related>
bool lifts(const Distribution<Number>& from, const Distribution<Number>& to,
           const Related& related) {
  return weighting(from, to, related).has_value();
}

/// For an equivalence it is enough that every block has the same mass.
template <Scalar Number>
bool lifts(const Distribution<Number>& from, const Distribution<Number>& to,
           const Partition& partition) {
  std::map<BlockId, Number> surplus;
  for (const auto& [state, mass] : from) {
    surplus.try_emplace(partition.block_of(state), 0).first->second += mass;
  }
  for (const auto& [state, mass] : to) {
    surplus.try_emplace(partition.block_of(state), 0).first->second -= mass;
  }
  return std::all_of(surplus.begin(), surplus.end(),
                     [](const auto& block) { return detail::sign(block.second) == 0; });
}

}  // namespace cpa
