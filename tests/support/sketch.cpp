#include "support/sketch.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include <cpa/model/builder.hpp>

namespace cpa::test {
namespace {

using Transition = Sketch::Transition;

Rational hair() {
  return parse_rational("1e-30");
}

Rational draw_speck(Random& random, const Sketch& sketch) {
  return parse_rational("1e-" + std::to_string(random.pick(sketch.exponents)));
}

Rational draw_share(Random& random, const Sketch& sketch) {
  if (!sketch.exponents.empty() && random.one_in(2)) {
    const Rational speck = draw_speck(random, sketch);
    return random.one_in(2) ? speck : 1 - speck;
  }
  if (sketch.extreme && random.one_in(4)) return random.one_in(2) ? hair() : 1 - hair();
  return random.pick(std::vector<Rational>{{1, 2}, {1, 2}, {1, 3}, {3, 4}});
}

std::vector<Rational> draw_costs(Random& random, const Sketch& sketch) {
  std::vector<Rational> costs(sketch.structure_count);
  if (random.one_in(3)) return costs;
  for (Rational& cost : costs) cost = random.between(0, 3);
  if (sketch.exponents.empty() || random.one_in(2)) return costs;
  const Rational speck = draw_speck(random, sketch);
  costs[0] *= random.one_in(2) ? speck : 1 / speck;
  return costs;
}

/// Moves `share` of the mass to `other`.
void mix(std::vector<Branch<>>& target, const std::vector<Branch<>>& other, const Rational& share) {
  for (auto& branch : target) branch.probability *= 1 - share;
  for (const auto& branch : other) target.push_back({branch.target, branch.probability * share});
}

std::vector<Branch<>> draw_target(Random& random, const Sketch& sketch) {
  std::vector<Branch<>> target{{random.below(sketch.state_count), 1}};
  for (int more = random.between(-1, 2); more > 0; --more) {
    const Rational share = draw_share(random, sketch);
    mix(target, {{random.below(sketch.state_count), 1}}, share);
  }
  return target;
}

Transition draw_transition(Random& random, const Sketch& sketch, StateId source) {
  return {source, random.pick(std::vector<std::string>{"tau", "tau", "tau", "a", "a", "b"}),
          draw_target(random, sketch), draw_costs(random, sketch)};
}

StateId add_twin(Sketch& sketch, StateId of) {
  if (std::count(sketch.goal.begin(), sketch.goal.end(), of) > 0) {
    sketch.goal.push_back(sketch.state_count);
  }
  return sketch.state_count++;
}

// Each edit is given a copy of one transition, and adds it back changed or not.

void copy_state(Random& random, Sketch& sketch, Transition step) {
  StateId& target = step.target[random.below(step.target.size())].target;
  const StateId original = std::exchange(target, add_twin(sketch, target));
  sketch.transitions.push_back(step);
  for (Transition other : std::vector(sketch.transitions)) {
    if (std::exchange(other.source, target) == original) sketch.transitions.push_back(other);
  }
}

void insert_delay(Random& random, Sketch& sketch, Transition step) {
  StateId& target = step.target[random.below(step.target.size())].target;
  Transition delay{add_twin(sketch, target), "tau", {{target, 1}}, draw_costs(random, sketch)};
  if (!random.one_in(3)) delay.costs.assign(sketch.structure_count, 0);
  if (random.one_in(2)) mix(delay.target, {{delay.source, 1}}, draw_share(random, sketch));
  if (random.one_in(4))
    sketch.transitions.push_back({target, "tau", {{delay.source, 1}}, delay.costs});
  target = delay.source;
  sketch.transitions.insert(sketch.transitions.end(), {step, delay});
}

void add_mixture(Random& random, Sketch& sketch, Transition step) {
  sketch.transitions.push_back(step);
  for (const Transition& other : std::vector(sketch.transitions)) {
    if (other.source != step.source || other.action != step.action) continue;
    const Rational share = draw_share(random, sketch);
    mix(step.target, other.target, share);
    for (std::size_t i = 0; i < step.costs.size(); ++i) {
      step.costs[i] += share * (other.costs[i] - step.costs[i]);
    }
  }
  sketch.transitions.push_back(step);
}

void add_shortcut(Random& random, Sketch& sketch, Transition step) {
  sketch.transitions.push_back(step);
  const Transition next = random.pick(sketch.transitions);
  for (std::size_t at = 0; at < step.target.size(); ++at) {
    if (step.target[at].target != next.source || (step.action != "tau" && next.action != "tau")) {
      continue;
    }
    const Rational mass = std::exchange(step.target[at].probability, 0);
    for (const auto& [to, p] : next.target) step.target.push_back({to, p * mass});
    for (std::size_t i = 0; i < step.costs.size(); ++i) step.costs[i] += mass * next.costs[i];
    if (step.action == "tau") step.action = next.action;
    break;
  }
  sketch.transitions.push_back(step);
}

void hesitate(Random& random, Sketch& sketch, Transition step) {
  const Rational share = draw_share(random, sketch);
  if (step.action == "tau") {
    mix(step.target, {{step.source, 1}}, share);
    for (Rational& cost : step.costs) cost *= 1 - share;
  }
  sketch.transitions.push_back(step);
}

void change_cost(Random& random, Sketch& sketch, Transition step) {
  if (random.one_in(2)) sketch.transitions.push_back(step);
  Rational& cost = step.costs[random.below(step.costs.size())];
  const Rational change = sketch.extreme && random.one_in(2) ? hair() : random.between(1, 3);
  cost = random.one_in(3) ? cost / (1 + change) : cost + change;
  sketch.transitions.push_back(step);
}

void add_loop(Random& random, Sketch& sketch, Transition step) {
  sketch.transitions.push_back(
      {step.source, "tau", {{step.source, 1}}, draw_costs(random, sketch)});
  sketch.transitions.push_back(std::move(step));
}

void disturb(Random& random, Sketch& sketch, Transition step) {
  if (random.one_in(4)) return;
  if (random.one_in(3)) {
    sketch.transitions.push_back(draw_transition(random, sketch, step.source));
  } else {
    const Rational share = draw_share(random, sketch);
    mix(step.target, draw_target(random, sketch), share);
  }
  sketch.transitions.push_back(step);
}

}  // namespace

Sketch Sketch::draw(Random& random, int max_states, bool allow_extreme) {
  Sketch sketch;
  sketch.state_count = static_cast<StateId>(random.between(1, max_states));
  sketch.structure_count = random.one_in(4) ? 2 : 1;
  sketch.extreme = allow_extreme && random.one_in(6);
  const bool labelled = random.one_in(3);
  const bool silent = labelled && random.one_in(3);
  for (StateId state = 0; state < sketch.state_count; ++state) {
    if (labelled && random.one_in(3)) sketch.goal.push_back(state);
    for (int count = random.between(state == 0 ? 1 : 0, 3); count > 0; --count) {
      sketch.transitions.push_back(draw_transition(random, sketch, state));
      if (silent) sketch.transitions.back().action = "tau";
    }
  }
  sketch.initial = {{{0, 1}}};
  if (random.one_in(8)) sketch.initial = {draw_target(random, sketch)};
  if (random.one_in(8)) sketch.initial.push_back(draw_target(random, sketch));
  return sketch;
}

Sketch Sketch::draw_with_rare_events(Random& random, int max_states, int most_digits) {
  Sketch sketch;
  sketch.state_count = static_cast<StateId>(random.between(2, max_states));
  sketch.structure_count = random.one_in(6) ? 2 : 1;
  // Most stay where the engines try floating point, and only their products leave that range.
  const int most = random.one_in(3) ? most_digits : std::min(most_digits, 55);
  sketch.exponents = {random.between(10, most), random.one_in(4) ? most : random.between(10, most)};
  for (StateId state = 0; state < sketch.state_count; ++state) {
    if (random.one_in(3)) sketch.goal.push_back(state);
    for (int count = random.between(state == 0 ? 1 : 0, 2); count > 0; --count) {
      Transition& step = sketch.transitions.emplace_back(draw_transition(random, sketch, state));
      if (random.one_in(2)) step.action = "tau";
      if (random.one_in(2)) continue;
      const Rational share = draw_share(random, sketch);
      mix(step.target, {{(state + 1) % sketch.state_count, 1}}, share);
    }
  }
  sketch.initial = {{{0, 1}}};
  return sketch;
}

Sketch Sketch::edited(Random& random) const {
  constexpr std::array edits{copy_state,   insert_delay, insert_delay, add_mixture,
                             add_shortcut, add_shortcut, hesitate,     change_cost,
                             change_cost,  add_loop,     disturb};
  Sketch sketch = *this;
  for (int count = random.between(0, 3); count > 0 && !sketch.transitions.empty(); --count) {
    random.shuffle(sketch.transitions);
    Transition step = std::move(sketch.transitions.back());
    sketch.transitions.pop_back();
    edits[random.below(edits.size())](random, sketch, std::move(step));
  }
  return sketch;
}

Sketch Sketch::shuffled(Random& random) const {
  std::vector<StateId> image(state_count);
  std::iota(image.begin(), image.end(), 0);
  random.shuffle(image);
  Sketch sketch = *this;
  for (Transition& step : sketch.transitions) {
    step.source = image[step.source];
    for (auto& branch : step.target) branch.target = image[branch.target];
  }
  for (auto& start : sketch.initial) {
    for (auto& branch : start) branch.target = image[branch.target];
  }
  for (StateId& state : sketch.goal) state = image[state];
  random.shuffle(sketch.transitions);
  random.shuffle(sketch.initial);
  return sketch;
}

Automaton<> Sketch::build() const {
  const auto name = [](StateId state) { return "s" + std::to_string(state); };
  const auto named = [&](const std::vector<Branch<>>& branches) {
    std::vector<AutomatonBuilder<>::NamedBranch> result;
    result.reserve(branches.size());
    for (const auto& branch : branches) result.push_back({branch.probability, name(branch.target)});
    return result;
  };
  std::vector<std::string> structures{"time", "energy"};
  structures.resize(structure_count);
  AutomatonBuilder<> builder(structures);
  builder.external("a").external("b");
  for (StateId state = 0; state < state_count; ++state) builder.state(name(state));
  for (const auto& start : initial) builder.initial(named(start));
  for (const StateId state : goal) builder.label("goal", {name(state)});
  for (const Transition& step : transitions) {
    builder.transition(name(step.source), step.action, named(step.target), step.costs);
  }
  return std::move(builder).build();
}

std::pair<Automaton<>, Automaton<>> random_pair(Random& random, int max_states,
                                                bool allow_extreme) {
  return random_pair(random, Sketch::draw(random, max_states, allow_extreme));
}

std::pair<Automaton<>, Automaton<>> random_pair(Random& random, const Sketch& sketch) {
  Automaton<> left = sketch.edited(random).build();
  return {std::move(left), sketch.edited(random).shuffled(random).build()};
}

}  // namespace cpa::test
