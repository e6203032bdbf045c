#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <cpa/model/composition.hpp>
#include <cpa/transition/weak_transition.hpp>

// Weak transitions between a product and its parts. Both ways work on flows rather than on
// histories: flows multiply and have marginals, and each flow is that of a memoryless scheduler.

namespace cpa {
namespace detail {

/// Runs the parts' schedulers one after another, as the paper does.
template <Scalar Number>
class TransitionComposer {
 public:
  TransitionComposer(const Product<Number>& product,
                     const std::vector<WeakTransition<Number>>& transitions)
      : product_(product), transitions_(transitions), reader_(product.automaton()) {}

  WeakTransition<Number> run() && {
    const bool visible = check_actions();
    for (const auto& transition : transitions_) now_.push_back(resting(transition.from));
    const Distribution<Number> from = joint_distribution();
    for (const Index part : ids_below(now_.size())) {
      move_alone(part, Phase::before,
                 acts(part) ? resting(uses(part, Phase::before, false))
                            : resting(transitions_[part].target));
    }
    if (visible) act_together();
    for (const auto& [state, mass] : joint_distribution()) {
      reader_.add_stop(visible ? Phase::after : Phase::before, state, mass);
    }
    return std::move(reader_).finish(from);
  }

 private:
  /// A part is in a state, or takes a transition from there, with some weight.
  struct Share {
    StateId state;
    std::optional<TransitionId> transition;
    Number weight;
  };
  using Shares = std::vector<Share>;

  [[nodiscard]] const Automaton<Number>& model(Index part) const { return product_.parts()[part]; }
  [[nodiscard]] bool acts(Index part) const { return transitions_[part].action != tau; }

  /// Whether there is a visible action. The parts that have it, and only those, must take it.
  [[nodiscard]] bool check_actions() const {
    if (transitions_.size() != product_.parts().size()) {
      throw InvalidArgument(std::to_string(transitions_.size()) + " transitions are given for " +
                            std::to_string(product_.parts().size()) + " parts");
    }
    std::optional<std::string> name;
    for (const Index part : ids_below(transitions_.size())) {
      require_action(model(part), transitions_[part].action);
      if (acts(part) && !name) name = model(part).actions()[transitions_[part].action];
    }
    if (!name) return false;
    for (const Index part : ids_below(transitions_.size())) {
      const Index own = position_of(model(part).actions(), *name);
      if (transitions_[part].action == (own == no_index ? tau : own)) continue;
      throw InvalidArgument("the weak transitions do not compose: one takes '" + *name +
                            "', and that of model " + std::to_string(part + 1) + " takes '" +
                            model(part).actions()[transitions_[part].action] + "'");
    }
    return true;
  }

  template <class Branches>
  static Shares resting(const Branches& branches) {
    Shares shares;
    for (const auto& [state, mass] : branches) shares.push_back({state, std::nullopt, mass});
    return shares;
  }
  static Shares resting(Shares shares) {
    for (Share& share : shares) share.transition.reset();
    return shares;
  }

  [[nodiscard]] Shares uses(Index part, Phase phase, bool internal) const {
    const Automaton<Number>& own = model(part);
    Shares shares;
    for (const auto& use : transitions_[part].flow) {
      require_transition(own, use.transition);
      if (use.phase == phase && own.is_internal(own.action_of(use.transition)) == internal) {
        shares.push_back({own.source_of(use.transition), use.transition, use.times});
      }
    }
    return shares;
  }

  /// Calls `visit(state, picked shares, weight)` for each way of picking one share of each part.
  template <class Visit>
  void for_each_joint(Visit visit) const {
    if (std::any_of(now_.begin(), now_.end(), [](const Shares& some) { return some.empty(); })) {
      return;
    }
    std::vector<Index> picks(now_.size());
    std::vector<StateId> states(now_.size());
    do {
      Number weight(1);
      for (const Index part : ids_below(now_.size())) {
        states[part] = now_[part][picks[part]].state;
        weight *= now_[part][picks[part]].weight;
      }
      visit(product_.state(states), picks, weight);
    } while (next_pick(picks, now_));
  }

  [[nodiscard]] Distribution<Number> joint_distribution() const {
    std::vector<Branch<Number>> branches;
    for_each_joint([&](StateId state, const auto&, const Number& weight) {
      branches.push_back({state, weight});
    });
    return Distribution<Number>(std::move(branches));
  }

  void add_joint_uses(Phase phase) {
    for_each_joint([&](StateId state, const std::vector<Index>& picks, const Number& weight) {
      for (const TransitionId joint : product_.automaton().transitions(state)) {
        bool matches = true;
        for (const Index part : ids_below(now_.size())) {
          matches = matches &&
                    product_.part_transition(joint, part) == now_[part][picks[part]].transition;
        }
        if (matches) reader_.add_use(phase, joint, weight);
      }
    });
  }

  void move_alone(Index part, Phase phase, Shares afterwards) {
    now_[part] = uses(part, phase, true);
    add_joint_uses(phase);
    now_[part] = std::move(afterwards);
  }

  void act_together() {
    for (const Index part : ids_below(now_.size())) {
      if (acts(part)) now_[part] = uses(part, Phase::before, false);
    }
    add_joint_uses(Phase::before);
    for (const Index part : ids_below(now_.size())) {
      if (!acts(part)) continue;
      std::vector<Branch<Number>> landed;
      for (const Share& share : now_[part]) {
        for (const auto& [target, probability] : model(part).branches_of(*share.transition)) {
          landed.push_back({target, share.weight * probability});
        }
      }
      merge_branches(landed);
      now_[part] = resting(landed);
    }
    for (const Index part : ids_below(now_.size())) {
      if (acts(part)) move_alone(part, Phase::after, resting(transitions_[part].target));
    }
  }

  const Product<Number>& product_;
  const std::vector<WeakTransition<Number>>& transitions_;
  FlowReader<Number> reader_;
  std::vector<Shares> now_;  // by part
};

}  // namespace detail

/// The weak transition of the product in which each part makes its own, so that the targets
/// multiply. Either all are internal, or the parts that have one external action take it and the
/// others none; otherwise this throws `InvalidArgument`, as it does if the start is not reachable.
template <Scalar Number>
WeakTransition<Number> compose_transitions(const Product<Number>& product,
                                           const std::vector<WeakTransition<Number>>& transitions) {
  return detail::TransitionComposer<Number>(product, transitions).run();
}

/// What one part sees of a weak transition of the product: the marginals of its start and target,
/// and its action if the part has that, or else `tau`.
template <Scalar Number>
WeakTransition<Number> project_transition(const Product<Number>& product,
                                          const WeakTransition<Number>& transition,
                                          std::size_t part) {
  if (part >= product.parts().size()) {
    throw InvalidArgument("unknown part " + std::to_string(part) + "; the product has " +
                          std::to_string(product.parts().size()));
  }
  const Automaton<Number>& whole = product.automaton();
  detail::require_states(whole, transition.from);
  detail::require_states(whole, transition.target);
  detail::require_action(whole, transition.action);
  const bool acts = transition.action != tau &&
                    detail::position_of(product.parts()[part].actions(),
                                        whole.actions()[transition.action]) != detail::no_index;
  const auto own_state = [&](StateId state) { return product.part_state(state, part); };
  detail::FlowReader<Number> reader(product.parts()[part]);
  for (const auto& use : transition.flow) {
    detail::require_transition(whole, use.transition);
    if (const auto own = product.part_transition(use.transition, part)) {
      reader.add_use(acts ? use.phase : Phase::before, *own, use.times);
    }
  }
  for (const auto& [state, mass] : transition.target) {
    reader.add_stop(acts ? Phase::after : Phase::before, own_state(state), mass);
  }
  return std::move(reader).finish(transition.from.mapped(own_state));
}

}  // namespace cpa
