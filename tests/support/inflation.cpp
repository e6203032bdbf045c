#include "support/inflation.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include <cpa/number/parse.hpp>

namespace cpa::test {
namespace {

class Inflation {
 public:
  using Transition = Sketch::Transition;

  Inflation(const Sketch& original, Random& random, int states)
      : original_(original), random_(random), copies_(original.state_count) {
    const auto count = std::max(original.state_count, static_cast<StateId>(states));
    const bool has_pauses = !random.one_in(4);
    for (StateId state = 0; state < count; ++state) {
      const bool is_first = state < original.state_count;
      const StateId of = is_first ? state : random.below(original.state_count);
      if (!is_first && has_pauses && random.one_in(3)) {
        // It leads to earlier copies, so no pause lasts for ever.
        result_.transitions.push_back({state, "tau", spread({{of, 1}}), free()});
      } else {
        working_.emplace_back(state, of);
      }
      copies_[of].push_back(state);
      if (std::count(original.goal.begin(), original.goal.end(), of) > 0) {
        result_.goal.push_back(state);
      }
    }
    result_.state_count = count;
    result_.structure_count = original.structure_count;
    result_.extreme = original.extreme;
  }

  Sketch finish() && {
    const std::size_t rarity = random_.pick(std::vector<std::size_t>{3, 8, 50});
    for (const auto& [state, of] : working_) {
      for (const Transition& step : original_.transitions) {
        if (step.source != of) continue;
        add(state, random_.one_in(rarity) ? retried(step) : step);
        if (random_.one_in(rarity)) add(state, mixed(step));
        if (random_.one_in(2 * rarity)) add(state, continued(step));
      }
      if (random_.one_in(rarity)) add(state, {of, "tau", {{of, 1}}, free()});
    }
    for (const auto& start : original_.initial) result_.initial.push_back(spread(start));
    return std::move(result_);
  }

 private:
  [[nodiscard]] std::vector<Rational> free() const {
    return std::vector<Rational>(original_.structure_count);
  }

  Rational share() {
    if (original_.extreme && random_.one_in(20)) return 1 / parse_rational("2305843009213693951");
    return random_.pick(std::vector<Rational>{{1, 2}, {1, 3}, {1, 4}, {3, 4}});
  }

  std::vector<Branch<>> spread(const std::vector<Branch<>>& target) {
    std::vector<Branch<>> result;
    for (const auto& [state, probability] : target) {
      const Rational first = random_.one_in(2) ? Rational(1) : share();
      result.push_back({random_.pick(copies_[state]), probability * first});
      if (first != 1) result.push_back({random_.pick(copies_[state]), probability * (1 - first)});
    }
    return result;
  }

  void add(StateId source, const Transition& step) {
    result_.transitions.push_back({source, step.action, spread(step.target), step.costs});
  }

  Transition blend(Transition step, const Transition& other) {
    const Rational weight = share();
    for (auto& branch : step.target) branch.probability *= 1 - weight;
    for (const auto& [state, p] : other.target) step.target.push_back({state, p * weight});
    for (std::size_t i = 0; i < step.costs.size(); ++i) {
      step.costs[i] += weight * (other.costs[i] - step.costs[i]);
    }
    return step;
  }

  Transition retried(const Transition& step) {
    if (step.action != "tau") return step;
    return blend(step, {step.source, "tau", {{step.source, 1}}, free()});
  }

  Transition mixed(Transition step) {
    for (const Transition& other : original_.transitions) {
      if (other.source == step.source && other.action == step.action) step = blend(step, other);
    }
    return step;
  }

  /// The step, and from one of its targets an internal one.
  Transition continued(Transition step) {
    const std::size_t at = random_.below(step.target.size());
    for (const Transition& next : original_.transitions) {
      if (next.source != step.target[at].target || next.action != "tau") continue;
      const Rational mass = step.target[at].probability;
      step.target.erase(step.target.begin() + static_cast<std::ptrdiff_t>(at));
      for (const auto& [state, p] : next.target) step.target.push_back({state, p * mass});
      for (std::size_t i = 0; i < step.costs.size(); ++i) step.costs[i] += mass * next.costs[i];
      break;
    }
    return step;
  }

  const Sketch& original_;
  Random& random_;
  Sketch result_;
  std::vector<std::vector<StateId>> copies_;          // by original state
  std::vector<std::pair<StateId, StateId>> working_;  // the copies that are no pauses, and of what
};

std::size_t draw_rarity(const Sketch& sketch, Random& random) {
  return random.one_in(2) ? 5 : 1 + sketch.transitions.size() / 3;
}

}  // namespace

Sketch inflated(const Sketch& sketch, Random& random, int states) {
  return Inflation(sketch, random, states).finish();
}

Sketch with_dearer_alternatives(Sketch sketch, Random& random) {
  const std::size_t rarity = draw_rarity(sketch, random);
  for (Sketch::Transition step : std::vector(sketch.transitions)) {
    if (!random.one_in(rarity)) continue;
    step.costs[random.below(step.costs.size())] += Rational(random.between(1, 8), 4);
    sketch.transitions.push_back(std::move(step));
  }
  return sketch;
}

Sketch discounted(Sketch sketch, Random& random) {
  const std::size_t rarity = draw_rarity(sketch, random);
  for (Sketch::Transition& step : sketch.transitions) {
    if (random.one_in(rarity)) step.costs[random.below(step.costs.size())] /= random.between(2, 4);
  }
  return sketch;
}

Sketch disturbed(Sketch sketch, Random& random) {
  if (sketch.transitions.empty()) return sketch;
  Sketch::Transition step = random.pick(sketch.transitions);
  if (random.one_in(2)) {
    step.target[random.below(step.target.size())].target = random.below(sketch.state_count);
  } else {
    step.source = random.below(sketch.state_count);
  }
  sketch.transitions.push_back(std::move(step));
  return sketch;
}

Sketch draw_to_inflate(Random& random) {
  while (true) {
    Sketch sketch = Sketch::draw(random, 6);
    if (sketch.transitions.size() > 2) return sketch;
  }
}

int draw_size(Random& random, int most) {
  return static_cast<int>(30 * std::pow(most / 30.0, random.below(1000) / 1000.0));
}

InflatedPair InflatedPair::draw(Random& random, int most_states) {
  const Sketch small = draw_to_inflate(random);
  InflatedPair pair{small, random.one_in(2) ? small : small.edited(random)};
  pair.left = inflated(pair.small_left, random, draw_size(random, most_states));
  pair.right = inflated(pair.small_right, random, draw_size(random, most_states));
  pair.change = static_cast<Change>(random.below(5));
  if (pair.change == Change::left_has_dearer)
    pair.left = with_dearer_alternatives(pair.left, random);
  if (pair.change == Change::left_discounted) pair.left = discounted(pair.left, random);
  if (pair.change == Change::right_discounted) pair.right = discounted(pair.right, random);
  if (pair.change == Change::any) pair.right = disturbed(pair.right, random);
  pair.right = pair.right.shuffled(random);
  return pair;
}

}  // namespace cpa::test
