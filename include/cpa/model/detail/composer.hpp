#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <numeric>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <cpa/model/automaton.hpp>
#include <cpa/model/detail/copy.hpp>
#include <cpa/model/detail/tuple_table.hpp>
#include <cpa/model/disjoint_union.hpp>
#include <cpa/support/monitor.hpp>

namespace cpa::detail {

template <Scalar Number>
using PartList = std::vector<const Automaton<Number>*>;

template <Scalar Number>
using CostFunction = std::function<Number(const Number&, const Number&)>;

template <Scalar Number>
PartList<Number> list_parts(const std::vector<Automaton<Number>>& parts) {
  PartList<Number> list;
  for (const auto& part : parts) list.push_back(&part);
  return list;
}

/// Why the parts fail the paper's compatibility test, or "" if they pass it.
template <Scalar Number>
std::string incompatibility(const PartList<Number>& parts) {
  NamePool names;
  std::vector<std::pair<Index, bool>> first_use;  // by name: the part, and whether it is internal
  for (const Index part : ids_below(parts.size())) {
    for (const ActionId action : IdRange<>(tau + 1, size_of(parts[part]->actions()))) {
      const std::string& name = parts[part]->actions()[action];
      const bool internal = parts[part]->is_internal(action);
      const Index id = names.intern(name);
      if (id == first_use.size()) first_use.emplace_back(part, internal);
      const auto [other, hidden_there] = first_use[id];
      if (other == part || !(internal || hidden_there)) continue;
      return "the models are not compatible: the action '" + name + "' is internal to model " +
             std::to_string((hidden_there ? other : part) + 1) + ", and model " +
             std::to_string((hidden_there ? part : other) + 1) +
             " has it too; rename it in one of them, as 'cpa convert IN OUT --rename OLD=NEW' does";
    }
  }
  return "";
}

template <Scalar Number>
void require_composable(const PartList<Number>& parts) {
  if (parts.empty()) throw InvalidArgument("a composition needs at least one model");
  if (const std::string why = incompatibility(parts); !why.empty()) throw InvalidArgument(why);
}

/// The structures of all parts. The default one, which nobody asked for, does not join named ones.
template <Scalar Number>
std::vector<std::string> united_structures(const PartList<Number>& parts) {
  const bool any_costs =
      std::any_of(parts.begin(), parts.end(), [](const auto* part) { return has_costs(*part); });
  NamePool names;
  for (const auto* part : parts) {
    if (any_costs && !has_costs(*part)) continue;
    for (const auto& name : part->structures()) names.intern(name);
  }
  return std::move(names).names();
}

/// Where the states and transitions of a product come from.
struct ProductOrigins {
  TupleTable tuples;
  std::vector<TransitionId> transitions;  // by transition, then by part; no_index if it stays still
};

/// Builds the reachable product of all parts at once, breadth first. Numbers are multiplied, and
/// the generator is called, only for combinations of ids that have not been seen before.
template <Scalar Number>
class Composer {
 public:
  Composer(const PartList<Number>& parts, const std::vector<std::string>& structures,
           CostFunction<Number> generator)
      : out_(structures), generator_(std::move(generator)), current_(parts.size()) {
    require_composable(parts);
    std::vector<std::size_t> sizes;
    for (const auto* part : parts) {
      add_part(*part, structures);
      sizes.push_back(part->state_count());
    }
    tuples_ = TupleTable(sizes);
  }

  Automaton<Number> run(Monitor* monitor = nullptr, ProductOrigins* origins = nullptr) && {
    monitor_ = monitor;
    origins_ = origins;
    add_initial();
    for (StateId state = 0; state < tuples_.size(); ++state) add_transitions(state);
    add_labels();
    auto product = std::move(out_).finish(tuples_.size(), state_names());
    if (origins != nullptr) origins->tuples = std::move(tuples_);
    return product;
  }

 private:
  static constexpr std::size_t most_named_states = 100'000;

  struct Part {
    const Automaton<Number>* automaton;
    const AutomatonData<Number>* data;
    std::vector<ActionId> actions{};        // the image of each
    std::vector<ValueId> values{};          // the image of each
    std::vector<Index> columns{};           // by structure of the product; no_index if it lacks it
    std::vector<TransitionId> by_action{};  // each state's transitions, sorted by their images

    [[nodiscard]] ActionId action_of(TransitionId transition) const {
      return actions[data->table.action[transition]];
    }
    [[nodiscard]] std::span<const TransitionId> offers(StateId state, ActionId action) const {
      const TransitionId* first = by_action.data() + data->table.first_transition[state];
      const TransitionId* last = by_action.data() + data->table.first_transition[state + 1];
      first = std::partition_point(first, last, [&](auto t) { return action_of(t) < action; });
      last = std::partition_point(first, last, [&](auto t) { return action_of(t) == action; });
      return {first, last};
    }
  };
  struct Move {
    Index part;
    TransitionId transition;
  };

  void add_part(const Automaton<Number>& automaton, const std::vector<std::string>& structures) {
    Part part{&automaton, &Access::data(automaton), copy_alphabet(automaton, out_)};
    for (const ActionId action : ids_below(automaton.actions().size())) {
      const ActionId image = part.actions[action];
      if (image >= owners_.size()) owners_.resize(image + 1);
      if (!automaton.is_internal(action)) owners_[image].push_back(size_of(parts_));
    }
    for (const ValueId value : ids_below(part.data->values.size())) {
      part.values.push_back(out_.values().intern(part.data->values[value]));
    }
    for (const auto& name : structures) {
      part.columns.push_back(position_of(automaton.structures(), name));
    }
    part.by_action.resize(automaton.transition_count());
    std::iota(part.by_action.begin(), part.by_action.end(), 0);
    const auto& first = part.data->table.first_transition;
    for (const StateId state : automaton.states()) {
      std::sort(part.by_action.data() + first[state], part.by_action.data() + first[state + 1],
                [&](TransitionId a, TransitionId b) {
                  return std::pair(part.action_of(a), a) < std::pair(part.action_of(b), b);
                });
    }
    parts_.push_back(std::move(part));
  }

  void add_initial() {
    std::vector<std::span<const Distribution<Number>>> sets;
    sets.reserve(parts_.size());
    for (const Part& part : parts_) sets.emplace_back(part.data->initial);
    std::vector<Index> members(parts_.size());
    key_ = tuples_.blank();
    do {
      std::vector<Distribution<Number>> starts;
      for (const Index i : ids_below(parts_.size())) starts.push_back(sets[i][members[i]]);
      std::vector<Branch<Number>> branches;
      std::vector<Index> picks(parts_.size());
      do {
        if (monitor_ != nullptr) monitor_->tick();
        Number probability(1);
        for (const Index i : ids_below(parts_.size())) {
          tuples_.set(key_, i, starts[i][picks[i]].target);
          probability = checked_product(probability, starts[i][picks[i]].probability);
        }
        branches.push_back({tuples_.intern(key_), std::move(probability)});
      } while (next_pick(picks, starts));
      out_.add_initial(Distribution<Number>(std::move(branches)));
    } while (next_pick(members, sets));
  }

  void add_transitions(StateId source) {
    for (const Index i : ids_below(parts_.size())) current_[i] = tuples_.get(source, i);
    for (const Index i : ids_below(parts_.size())) {
      for (const TransitionId transition : parts_[i].data->table.transitions(current_[i])) {
        const ActionId action = parts_[i].action_of(transition);
        moves_.assign(1, {i, transition});
        if (owners_[action].size() <= 1) {
          add_moves(source, action);
        } else if (owners_[action].front() == i) {
          synchronise(source, action);
        }
      }
    }
  }

  /// Joins the first owner's move with each choice of moves of the other owners.
  void synchronise(StateId source, ActionId action) {
    const auto partners = std::span<const Index>(owners_[action]).subspan(1);
    offers_.clear();
    for (const Index partner : partners) {
      offers_.push_back(parts_[partner].offers(current_[partner], action));
      if (offers_.back().empty()) return;
    }
    offer_picks_.assign(partners.size(), 0);
    do {
      moves_.resize(1);
      for (const Index i : ids_below(partners.size())) {
        moves_.push_back({partners[i], offers_[i][offer_picks_[i]]});
      }
      add_moves(source, action);
    } while (next_pick(offer_picks_, offers_));
  }

  void add_moves(StateId source, ActionId action) {
    if (monitor_ != nullptr) monitor_->tick(source);
    targets_.clear();
    for (const Move move : moves_) {
      targets_.push_back(parts_[move.part].data->table.branches(move.transition));
    }
    target_picks_.assign(moves_.size(), 0);
    tuples_.load(source, key_);
    do {
      ValueId probability = one_value;
      for (const Index i : ids_below(moves_.size())) {
        const StoredBranch branch = targets_[i][target_picks_[i]];
        tuples_.set(key_, moves_[i].part, branch.target);
        probability = times(probability, parts_[moves_[i].part].values[branch.probability]);
      }
      out_.add_branch(tuples_.intern(key_), probability);
    } while (next_pick(target_picks_, targets_));
    out_.close_transition(source, action, cost_of_moves());
    if (origins_ == nullptr) return;
    const std::size_t row = origins_->transitions.size();
    origins_->transitions.resize(row + parts_.size(), no_index);
    for (const Move move : moves_) origins_->transitions[row + move.part] = move.transition;
  }

  ValueId times(ValueId a, ValueId b) {
    if (a == one_value) return b;
    if (b == one_value) return a;
    const Index id = factors_.intern(std::array{a, b});
    if (id == products_.size()) {
      products_.push_back(
          out_.values().intern(checked_product(out_.values()[a], out_.values()[b])));
    }
    return products_[id];
  }

  CostId cost_of_moves() {
    cost_key_.clear();
    for (const Move move : moves_) {
      const CostId cost = parts_[move.part].data->table.cost[move.transition];
      if (cost == no_cost) continue;
      cost_key_.push_back(move.part);
      cost_key_.push_back(cost);
    }
    const Index id = cost_keys_.intern(cost_key_);
    if (id == costs_.size()) {
      std::vector<Number> row;
      for (const Index structure : ids_below(out_.structure_count())) {
        row.push_back(generated_cost(structure));
      }
      costs_.push_back(out_.cost(row));
    }
    return costs_[id];
  }

  [[nodiscard]] Number generated_cost(Index structure) const {
    std::vector<Number> costs(parts_.size(), Number(0));
    for (const Move move : moves_) {
      const Part& part = parts_[move.part];
      if (part.columns[structure] == no_index) continue;
      costs[move.part] = part.automaton->cost_of(move.transition, part.columns[structure]);
    }
    Number total = costs.front();
    for (std::size_t i = 1; i < costs.size(); ++i) total = generator_(total, costs[i]);
    if (total < Number(0) && !(*std::min_element(costs.begin(), costs.end()) < Number(0))) {
      throw InvalidArgument("the generator gives the negative cost " + to_string(total));
    }
    return within_range(std::move(total), false);
  }

  void add_labels() {
    for (const Index i : ids_below(parts_.size())) {
      const Automaton<Number>& part = *parts_[i].automaton;
      for (const Index label : ids_below(part.labels().size())) {
        std::vector<bool> carries(part.state_count());
        for (const StateId state : part.labelled(label)) carries[state] = true;
        const Index image = out_.label(part.labels()[label]);
        for (const StateId state : ids_below(tuples_.size())) {
          if (carries[tuples_.get(state, i)]) out_.add_label(image, state);
        }
      }
    }
  }

  [[nodiscard]] StateNames state_names() const {
    std::vector<const Valuations*> parts;
    parts.reserve(parts_.size());
    for (const Part& part : parts_) {
      parts.push_back(Access::data(*part.automaton).state_names.valuations());
    }
    auto valuations = joined(parts, tuples_.size(),
                             [&](StateId state, Index part) { return tuples_.get(state, part); });
    return valuations ? StateNames(std::move(*valuations)) : StateNames(listed_names());
  }

  /// None if the product is large, or if commas in the parts' names make two of them alike.
  [[nodiscard]] std::vector<std::string> listed_names() const {
    if (tuples_.size() > most_named_states) return {};
    NamePool names;
    for (const StateId state : ids_below(tuples_.size())) {
      std::string name;
      for (const Index i : ids_below(parts_.size())) {
        name += i == 0 ? '(' : ',';
        name += parts_[i].automaton->state_name(tuples_.get(state, i));
      }
      if (names.intern(name + ')') != state) return {};
    }
    return std::move(names).names();
  }

  Assembler<Number> out_;
  CostFunction<Number> generator_;
  std::vector<Part> parts_;
  std::vector<std::vector<Index>> owners_;  // by external action: the parts that have it
  TupleTable tuples_;
  Monitor* monitor_ = nullptr;
  ProductOrigins* origins_ = nullptr;

  SequencePool factors_, cost_keys_;
  std::vector<ValueId> products_;  // by pair of factors
  std::vector<CostId> costs_;      // by cost key

  // Scratch space, kept so that a transition needs no allocation.
  std::vector<StateId> current_;
  std::vector<Move> moves_;
  std::vector<std::span<const TransitionId>> offers_;
  std::vector<std::span<const StoredBranch>> targets_;
  std::vector<Index> offer_picks_, target_picks_, cost_key_;
  TupleTable::Key key_;
};

template <Scalar Number>
Automaton<Number> product_of(const PartList<Number>& parts, const CostFunction<Number>& generator,
                             const Control& control, ProductOrigins* origins = nullptr) {
  Monitor monitor(control);
  monitor.begin("composition");
  auto product =
      Composer<Number>(parts, united_structures(parts), generator).run(&monitor, origins);
  monitor.finish();
  return product;
}

}  // namespace cpa::detail
