#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/system.hpp>
#include <cpa/bisim/detail/weak/blocks.hpp>
#include <cpa/bisim/detail/weak/core_ranking.hpp>
#include <cpa/bisim/detail/weak/form_ranking.hpp>
#include <cpa/bisim/detail/weak/incoming.hpp>
#include <cpa/graph/end_components.hpp>

namespace cpa::detail {

/// Splits every block by `Levels` of the internal steps. Bisimilar states remain
/// so if costs are ignored, and also if only the free steps are kept; the two take turns.
/// Numbers must be exact, since the order of forms has no room for a tolerance.
template <Scalar Number>
class RankSplitter {
 public:
  RankSplitter(const System<Number>& system, const Incoming& incoming, Blocks& blocks,
               Monitor& monitor, OnSplit on_split)
      : system_(system),
        incoming_(incoming),
        blocks_(blocks),
        monitor_(monitor),
        on_split_(std::move(on_split)) {}

  /// Goes on with the same levels for as long as that splits much. Then it begins anew, since
  /// another order of the cores makes other forms the highest.
  void split() {
    // Cleared first, so that levels which were abandoned half done are not used again.
    if (!std::exchange(is_fruitful_, false)) {
      only_free_ = system_.costs.size() > 1 && starts_++ % 2 == 1;
      if (!views_[only_free_]) views_[only_free_] = view_of(usable(only_free_));
      levels_.emplace(views_[only_free_]->nodes.count);
      best_yield_ = 0;
    }
    const View& view = *views_[only_free_];
    CoreRanking(view.table, *levels_, kinds(view), ++passes_, monitor_).run();
    FormRanking<Number>(view.table, view.values, *levels_, monitor_).run();
    const Index before = blocks_.count();
    monitor_.spend(Work{4} * system_.table.state_count());
    split_all(blocks_, [&](StateId state) { return levels_->of[view.nodes.of[state]]; }, on_split_);
    best_yield_ = std::max(best_yield_, blocks_.count() - before);
    is_fruitful_ = 3 * (blocks_.count() - before) > best_yield_;
  }

 private:
  /// The internal steps that count, with a node for each of their end components.
  struct View {
    Components nodes;
    ValuePool<Number> values;
    TransitionTable table{};
  };

  [[nodiscard]] Flags usable(bool only_free) const {
    Flags usable;
    for (const ChoiceId choice : incoming_.graph.choices()) {
      const bool is_free = system_.table.cost[incoming_.graph.transition(choice)] == no_cost;
      usable.push_back(is_free || !only_free ? 1 : 0);
    }
    return usable;
  }

  [[nodiscard]] View view_of(const Flags& usable) const {
    const ChoiceGraph& graph = incoming_.graph;
    View view{end_components(graph, usable), system_.values};
    const Components& nodes = view.nodes;
    const Adjacency members = group_by(nodes.of, nodes.count);
    Choices<Number> lifter(view.values);
    TransitionTable& table = view.table;
    for (const Index node : ids_below(nodes.count)) {
      for (const StateId state : members[node]) {
        for (const ChoiceId choice : graph.choices(state)) {
          if (usable[choice] == 0) continue;
          const auto& branches = lifter.lift(system_.table.branches(graph.transition(choice)),
                                             [&](StateId target) { return nodes.of[target]; });
          if (stays_at(node, branches)) continue;
          table.all_branches.insert(table.all_branches.end(), branches.begin(), branches.end());
          table.close_transition(tau, no_cost);
        }
      }
      table.close_state();
    }
    return view;
  }

  /// By node: its block, where blocks that meet in a node count as one.
  [[nodiscard]] std::vector<Index> kinds(const View& view) const {
    std::vector<Index> kinds(view.nodes.count);
    for (const StateId state : system_.table.states()) kinds[view.nodes.of[state]] = blocks_(state);
    if (view.nodes.count == system_.table.state_count()) return kinds;
    const Components joined = strongly_connected(Adjacency(blocks_.count(), [&](auto add) {
      for (const StateId state : system_.table.states()) {
        const BlockId other = kinds[view.nodes.of[state]];
        if (other == blocks_(state)) continue;
        add(other, blocks_(state));
        add(blocks_(state), other);
      }
    }));
    for (Index& kind : kinds) kind = joined.of[kind];
    return kinds;
  }

  const System<Number>& system_;
  const Incoming& incoming_;
  Blocks& blocks_;
  Monitor& monitor_;
  OnSplit on_split_;
  std::array<std::optional<View>, 2> views_;  // with all internal steps, and with the free ones
  std::optional<Levels> levels_;
  bool only_free_ = false;
  bool is_fruitful_ = false;
  Index starts_ = 0;
  Index passes_ = 0;
  Index best_yield_ = 0;
};

}  // namespace cpa::detail
