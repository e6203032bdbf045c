#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <cpa/model/automaton.hpp>
#include <cpa/model/view.hpp>

namespace cpa::detail {

/// The parts of a composition while they are joined two at a time. A product takes the place of
/// its first part.
template <Scalar Number>
class PartPool {
 public:
  PartPool(const std::vector<Automaton<Number>>& parts, const std::vector<std::string>& hidden)
      : places_(parts.size()), hidden_(hidden.begin(), hidden.end()) {
    NamePool actions;
    for (const Index place : ids_below(parts.size())) {
      places_[place].covered = {place};
      for (const ActionId action : ids_below(parts[place].actions().size())) {
        const std::string& name = parts[place].actions()[action];
        actions.intern(name);
        if (!parts[place].is_internal(action)) owners_[name].insert(place);
      }
    }
    for (const auto& name : hidden) {
      if (actions.find(name) == no_index) refuse_unknown("action", name, actions.names());
    }
  }

  const Automaton<Number>& operator[](Index place) const { return *places_[place].model; }
  [[nodiscard]] const std::vector<std::size_t>& covered(Index place) const {
    return places_[place].covered;
  }
  void put(Index place, Automaton<Number> model) { places_[place].model = std::move(model); }

  /// Hides those actions of one place's model that are to be hidden and that no other place has.
  [[nodiscard]] Automaton<Number> hide_own(Automaton<Number> model) const {
    std::vector<std::string> own;
    for (const ActionId action : ids_below(model.actions().size())) {
      const std::string& name = model.actions()[action];
      if (!model.is_internal(action) && hidden_.contains(name) && owners_.at(name).size() == 1) {
        own.push_back(name);
      }
    }
    return hide(std::move(model), own);
  }

  void join(Index first, Index second) {
    for (auto& [name, places] : owners_) {
      if (places.erase(second) > 0) places.insert(first);
    }
    auto& covered = places_[first].covered;
    covered.insert(covered.end(), places_[second].covered.begin(), places_[second].covered.end());
    std::sort(covered.begin(), covered.end());
    places_[second] = {};
  }

  /// Two places that are the only ones with some action restrict each other, and may let it be
  /// hidden. Failing that, two that share any action at least synchronise. Among equals, the
  /// smallest product goes first.
  [[nodiscard]] std::pair<Index, Index> best_pair() const {
    std::optional<Candidate> best;
    const auto consider = [&](const std::set<Index>& places, int looseness) {
      if (places.size() < 2) return;
      const Candidate candidate = smallest_pair({places.begin(), places.end()}, looseness);
      if (!best || candidate.rank() < best->rank()) best = candidate;
    };
    for (const auto& [name, places] : owners_) consider(places, places.size() == 2 ? 0 : 1);
    std::set<Index> all;
    for (const Index place : ids_below(places_.size())) {
      if (places_[place].model) all.insert(place);
    }
    consider(all, 2);
    return best->places;
  }

 private:
  struct Place {
    std::optional<Automaton<Number>> model;
    std::vector<std::size_t> covered;
  };
  struct Candidate {
    int looseness;
    std::size_t states;
    std::pair<Index, Index> places;
    [[nodiscard]] auto rank() const { return std::pair(std::pair(looseness, states), places); }
  };

  [[nodiscard]] Candidate smallest_pair(std::vector<Index> places, int looseness) const {
    const auto size = [&](Index place) { return (*this)[place].state_count(); };
    std::partial_sort(places.begin(), places.begin() + 2, places.end(), [&](Index a, Index b) {
      return std::pair(size(a), a) < std::pair(size(b), b);
    });
    return {looseness, size(places[0]) * size(places[1]), std::minmax(places[0], places[1])};
  }

  std::vector<Place> places_;
  std::set<std::string> hidden_;
  std::map<std::string, std::set<Index>> owners_;  // by external action
};

}  // namespace cpa::detail
