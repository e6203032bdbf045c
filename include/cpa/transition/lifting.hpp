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
///
/// In an inexact type each state must send or receive its own mass, but for the tolerance as a
/// share of that mass. So what rounding leaves over cannot stand in for a rare event, nor hide one.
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
    if constexpr (is_exact<Number>) {
      const auto senders = ids_below(supply_.size());
      return std::all_of(senders.begin(), senders.end(),
                         [&](Index u) { return ship_from(u, Number(0)); });
    } else {
      const std::vector<Number> supply_slack = slack_of(supply_);
      const std::vector<Number> demand_slack = slack_of(demand_);
      for (const Index u : ids_below(supply_.size())) ship_from(u, Number(0));
      // A cut now parts the senders with something left from the receivers that lack something, so
      // neither side takes slack that the other needs.
      return ship_rest_and_turn(supply_slack, demand_slack) &&
             ship_rest_and_turn(demand_slack, supply_slack);
    }
  }

  /// By receiving position: the mass from each sending position.
  [[nodiscard]] const std::vector<std::map<Index, Number>>& received() const { return received_; }

 private:
  /// Says whether at most `rest` is left.
  bool ship_from(Index u, const Number& rest) {
    while (supply_[u] > rest) {
      if (!augment(u)) return false;
    }
    return true;
  }

  static std::vector<Number> slack_of(std::vector<Number> masses) {
    const auto share = convert<Number>(ScalarTraits<Number>::tolerance / 2);
    for (Number& mass : masses) mass *= share;
    return masses;
  }

  /// Senders may keep their slack, and receivers take theirs on top. Then the sides change places.
  bool ship_rest_and_turn(const std::vector<Number>& kept, const std::vector<Number>& on_top) {
    for (const Index v : ids_below(demand_.size())) demand_[v] += on_top[v];
    for (const Index u : ids_below(supply_.size())) {
      if (!ship_from(u, kept[u])) return false;
    }
    for (const Index v : ids_below(demand_.size())) demand_[v] -= on_top[v];

    std::vector<std::vector<Index>> senders(demand_.size());
    std::vector<std::map<Index, Number>> sent(supply_.size());
    for (const Index u : ids_below(supply_.size())) {
      for (const Index v : partners_[u]) senders[v].push_back(u);
    }
    for (const Index v : ids_below(demand_.size())) {
      for (const auto& [u, mass] : received_[v]) sent[u].emplace(v, mass);
    }
    partners_ = std::move(senders);
    received_ = std::move(sent);
    supply_.swap(demand_);
    return true;
  }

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
  const auto block_of = [&](StateId state) { return partition.block_of(state); };
  const Distribution<Number> ours = from.mapped(block_of);
  const Distribution<Number> theirs = to.mapped(block_of);
  return std::equal(ours.begin(), ours.end(), theirs.begin(), theirs.end(),
                    [](const Branch<Number>& a, const Branch<Number>& b) {
                      return a.target == b.target && detail::same(a.probability, b.probability);
                    });
}

}  // namespace cpa
