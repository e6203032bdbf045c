// A case study: a line of lossy relays whose product has trillions of states is minimised part by
// part, and compared with a rival design and with its specification. See docs/case-study.md.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <cpa/bisim/amortised.hpp>
#include <cpa/bisim/compare.hpp>
#include <cpa/bisim/compositional.hpp>
#include <cpa/model/builder.hpp>
#include <cpa/model/view.hpp>

#include "checks.hpp"

namespace {

using cpa::Automaton;
using cpa::Costs;
using cpa::Rational;

struct Design {
  int relays;
  int radius;
  Rational success;
};

/// Takes a message, transmits it until that succeeds, and passes the acknowledgement back.
Automaton<> relay(const Design& design, int i) {
  const auto link = [&](int at, const char* first, const char* inner, const char* last) {
    if (at == 0 || at == design.relays) return std::string(at == 0 ? first : last);
    return inner + std::to_string(at);
  };
  return cpa::AutomatonBuilder<>({"energy"})
      .transition("idle", link(i, "send", "pass", "receive"), "holding")
      .transition("holding", "transmit" + std::to_string(i),
                  {{design.success, "through"}, {1 - design.success, "holding"}})
      .transition("through", link(i + 1, "send", "pass", "receive"), "waiting")
      .transition("waiting", link(i + 1, "done", "ack", "confirm"), "acked")
      .transition("acked", link(i, "done", "ack", "confirm"), "idle")
      .build();
}

/// Sleeps and wakes on its own, for free. A transmission costs the square of its radius.
Automaton<> radio(const Design& design, int i) {
  return cpa::AutomatonBuilder<>({"energy"})
      .transition("asleep", "tau", {{{1, 10}, "warming"}, {{9, 10}, "asleep"}})
      .transition("warming", "tau", "awake")
      .transition("awake", "tau", "asleep")
      .transition("awake", "transmit" + std::to_string(i), "awake", {design.radius * design.radius})
      .build();
}

struct Line {
  std::vector<Automaton<>> parts;
  std::vector<std::string> hidden;

  explicit Line(const Design& design) {
    for (int i = 0; i < design.relays; ++i) {
      parts.push_back(relay(design, i));
      parts.push_back(radio(design, i));
      hidden.push_back("transmit" + std::to_string(i));
      if (i == 0) continue;
      hidden.push_back("pass" + std::to_string(i));
      hidden.push_back("ack" + std::to_string(i));
    }
  }
};

/// What the users see, with all of the energy paid on sending.
Automaton<> specification(const Rational& budget) {
  return cpa::AutomatonBuilder<>({"energy"})
      .transition("idle", "send", "sent", {budget})
      .transition("sent", "receive", "received")
      .transition("received", "confirm", "confirmed")
      .transition("confirmed", "done", "idle")
      .build();
}

/// The relays are in one of 3n + 2 situations together, and each radio in any of its 3 states.
std::uint64_t product_states(int relays) {
  std::uint64_t count = 3 * static_cast<std::uint64_t>(relays) + 2;
  for (int i = 0; i < relays; ++i) count *= 3;
  return count;
}

bool related(const Automaton<>& left, const Automaton<>& right, Costs costs) {
  return cpa::compare(left, right, {.costs = costs}).related;
}

/// The least factor at which some credit suffices, and that credit.
std::string in_the_long_run(const Automaton<>& left, const Automaton<>& right) {
  const cpa::Allowance<> least{.credit = std::nullopt, .factor = std::nullopt};
  return to_string(cpa::compare_amortised(left, right, least).structures.at(0));
}

void check_small_lines(Checks& check) {
  for (const int relays : {2, 4}) {
    const Line line({relays, 2, {9, 10}});
    const auto whole = cpa::hide(cpa::compose(line.parts), line.hidden);
    const auto reduced = cpa::minimize_composition(line.parts, line.hidden).quotient;
    check.equal(std::to_string(relays) + " relays, built whole: states",
                std::uint64_t{whole.state_count()}, product_states(relays));
    check.equal("  classes", reduced.state_count(), cpa::minimize(whole).quotient.state_count());
    check.holds("  the two ways agree", related(reduced, whole, Costs::preserve));
  }
}

}  // namespace

int main() {
  Checks check;
  check_small_lines(check);

  // Both designs cover a distance of 48.
  const Line dense({.relays = 24, .radius = 2, .success = {4, 5}});
  const Line sparse({.relays = 16, .radius = 3, .success = {9, 10}});
  const auto [ours, stages, statistics] = cpa::minimize_composition(dense.parts, dense.hidden);
  const auto rival = cpa::minimize_composition(sparse.parts, sparse.hidden).quotient;
  std::size_t largest = 0;
  for (const auto& stage : stages) largest = std::max(largest, stage.states);
  check.equal("24 relays: states", product_states(24), 20'899'785'699'594);
  check.equal("  the largest model built", largest, 30);
  check.equal("  classes", ours.state_count(), 28);

  check.holds("it behaves as specified", related(ours, specification(0), Costs::ignore));
  check.equal("against a budget of 120", in_the_long_run(ours, specification(120)),
              "left costs at most as much as right");
  check.equal("against a budget of 119", in_the_long_run(ours, specification(119)),
              "left costs at most 120/119 times right");
  check.holds("it is no dearer than the rival", related(ours, rival, Costs::amortised));
  check.equal("against the rival", in_the_long_run(ours, rival), "left costs at most 3/4 of right");
  check.equal("the rival against it", in_the_long_run(rival, ours),
              "left costs at most 4/3 times right");
  return check.exit_status();
}
