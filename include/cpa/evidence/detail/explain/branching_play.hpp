#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <cpa/evidence/detail/explain/branching_history.hpp>
#include <cpa/evidence/detail/explain/opening.hpp>

namespace cpa::detail {

/// Retells the splits of `branching` as a play on the users' states. In each round one state
/// reaches a form that the other does not. The defender's answer is the one that it had just before
/// that was so, and the split that spoilt it gives the next pair, which was parted earlier.
class BranchingPlay {
 public:
  using Fault = Explanation::Fault;

  BranchingPlay(const checker::Rules& rules, const BranchingHistory& history, const Wording& words)
      : rules_(rules), history_(history), words_(words) {}

  /// The first challenge is told whatever the budget.
  Explanation tell(const InitialSets<Rational>& initial, Work budget) {
    const auto parting = [&](StateId u, StateId v) { return history_.parting(u, v); };
    Opening opening = opening_of(history_.mismatch(), initial, parting, words_);
    result_.opening = std::move(opening.text);
    const auto [u, v] = opening.pair;
    if (parting(u, v) == 0) {
      result_.fault = Fault::labels;
      conclude(result_, words_.appearances(u, v));
      return std::move(result_);
    }
    bool is_complete = false;
    try {
      Challenge first = challenge_between(u, v);
      is_complete = history_.is_whole() && rules_.monitor.within(budget, [&] {
        for (auto next = play_round(first); next;) {
          next = play_round(challenge_between(next->first, next->second));
        }
      });
      if (result_.rounds.empty())
        add_round(first, "reaches no step of that form within its class.");
    } catch (const TimeLimitExceeded&) {
      if (result_.rounds.empty()) conclude(result_, words_.unrelated(u, v));
    }
    if (!is_complete && !result_.rounds.empty()) {
      result_.rounds.resize(std::min(result_.rounds.size(), most_unfinished));
      conclude(result_, "There was no time to say more.");
    }
    // Costs are looked at only if behaviour is the same.
    if (is_complete && !rules_.structures.empty()) result_.fault = Fault::cost;
    return std::move(result_);
  }

 private:
  using Pair = Relation::Pair;
  using Form = checker::Form;
  static constexpr std::size_t most_unfinished = 24;  // rounds of a play that does not end

  struct Move {
    StateId source;
    TransitionId transition;
    bool is_endless = false;  // it is inert, and stands for Δ
  };
  using Signature = std::map<Form, Move>;  // with the nearest transition of each form

  struct Challenge {
    StateId challenger;  // which reaches the move by inert steps
    StateId defender;
    Move move;
    Index time;  // at which there is no answer
  };

  [[nodiscard]] auto blocks_at(Index time) const {
    return [this, time](StateId state) { return history_.block_at(time, state); };
  }
  [[nodiscard]] std::pair<Form, Rational> form_at(Index time, const Move& move) const {
    return checker::form_of(rules_, move.source, move.transition, blocks_at(time));
  }
  [[nodiscard]] checker::PhaseGraph ways_at(Index time, StateId start) const {
    return checker::inert_graph(rules_, {{start, proof::after}}, blocks_at(time));
  }

  [[nodiscard]] Signature signature_at(Index time, StateId start) const {
    checker::PhaseGraph ways = ways_at(time, start);
    Signature forms;
    for (const auto& [state, phase] : ways.nodes) {
      rules_.monitor.spend(100);
      for (const TransitionId step : rules_.model.transitions(state)) {
        rules_.monitor.spend(20 * rules_.model.branches_of(step).size());
        auto [form, divisor] = form_at(time, {state, step});
        if (divisor != 0) forms.try_emplace(std::move(form), Move{state, step});
      }
    }
    ways.keep_endless();
    const auto endless = std::ranges::find_if(ways.arcs, &checker::PhaseGraph::Arc::live);
    if (endless != ways.arcs.end()) {
      const Move move{ways.nodes[endless->tail].first, endless->transition, true};
      forms.try_emplace(form_at(time, move).first, move);
    }
    return forms;
  }

  /// Signatures differ when two states are parted. They may differ earlier, for a plainer reason.
  [[nodiscard]] Challenge challenge_between(StateId u, StateId v) const {
    const Index last = history_.parting(u, v);
    for (Work delay = 0;; delay = 8 * delay + 1) {
      const auto time = static_cast<Index>(std::min<Work>(history_.first_time() + delay, last));
      const Signature ours = signature_at(time, u);
      const Signature theirs = signature_at(time, v);
      std::optional<Challenge> best;
      const auto offer = [&](const Challenge& other) {
        if (!best || obscurity(other) < obscurity(*best)) best = other;
      };
      for (const auto& [form, move] : ours) {
        if (!theirs.contains(form)) offer({u, v, move, time});
      }
      for (const auto& [form, move] : theirs) {
        if (!ours.contains(form)) offer({v, u, move, time});
      }
      if (best) return *best;
      if (time == last) throw SolverError("the engines contradict each other");
    }
  }

  [[nodiscard]] std::pair<bool, bool> obscurity(const Challenge& challenge) const {
    return {rules_.model.action_of(challenge.move.transition) == tau,
            challenge.move.source != challenge.challenger};
  }

  /// A challenge that is inert is answered by staying put, for which it stands itself.
  [[nodiscard]] std::optional<Move> answer_at(Index time, const Challenge& challenge) const {
    const auto [form, divisor] = form_at(time, challenge.move);
    if (divisor == 0 && !challenge.move.is_endless) return challenge.move;
    const Signature forms = signature_at(time, challenge.defender);
    const auto answer = forms.find(form);
    return answer == forms.end() ? std::nullopt : std::optional(answer->second);
  }

  /// Returns the pair that comes next, unless the play ends.
  std::optional<Pair> play_round(Challenge challenge) {
    std::optional<Move> answer;
    Index answered = history_.first_time() - 1;
    while (answered + 1 < challenge.time) {
      const Index time = answer ? answered + (challenge.time - answered) / 2 : answered + 1;
      const std::optional<Move> found = answer_at(time, challenge);
      if (found) answer = found;
      (found ? answered : challenge.time) = time;
    }
    const Signature options = signature_at(challenge.time, challenge.defender);
    if (auto reply = other_cost(challenge, options)) {
      add_round(challenge, *reply);
    } else if (!answer) {
      add_round(challenge, what_is_lacking(challenge, options));
    } else {
      return spoil(challenge, *answer, answered);
    }
    return std::nullopt;
  }

  /// The split at `time` parts the answer's targets from the challenge's, or it cuts the way there.
  Pair spoil(const Challenge& challenge, const Move& answer, Index time) {
    const StateId source = challenge.move.source;
    const bool stays_put = answer.transition == challenge.move.transition;
    const bool is_other =
        history_.parting(source, answer.source) != time &&
        form_at(time + 1, answer).first != form_at(time + 1, challenge.move).first;
    if (stays_put || (is_other && !answer.is_endless)) {
      const Pair next =
          parted_ends(ends_of(challenge.move),
                      stays_put ? std::vector{challenge.defender} : ends_of(answer), time);
      add_round(challenge,
                (stays_put ? "can at best stay put" : "can at best take " + text_of(answer)) +
                    ", which has to match " + words_.state(next.first) + " with " +
                    words_.state(next.second) + '.');
      return next;
    }
    const checker::PhaseGraph ways = ways_at(time, challenge.defender);
    std::vector<bool> is_on_way(ways.nodes.size(), answer.is_endless);
    const auto goal = std::ranges::find(ways.nodes, answer.source, &checker::Node::first);
    ways.mark_reaching(static_cast<Index>(goal - ways.nodes.begin()), is_on_way);
    for (const checker::PhaseGraph::Arc& arc : ways.arcs) {
      if (std::ranges::none_of(arc.heads, [&](auto& head) { return is_on_way[head.first]; }))
        continue;
      for (const auto& head : arc.heads) {
        const StateId risked = ways.nodes[head.first].first;
        if (history_.parting(source, risked) != time) continue;
        add_round(challenge, "cannot do the same within its class: the way takes " +
                                 text_of({ways.nodes[arc.tail].first, arc.transition}) +
                                 ", which has to match " + words_.state(source) + " with " +
                                 words_.state(risked) + '.');
        return {source, risked};
      }
    }
    throw SolverError("a challenge that was refused has an answer");
  }

  /// An internal step also stands for staying where it starts.
  [[nodiscard]] std::vector<StateId> ends_of(const Move& move) const {
    std::vector<StateId> ends;
    for (const auto& branch : rules_.model.branches_of(move.transition)) {
      ends.push_back(branch.target);
    }
    if (rules_.model.action_of(move.transition) == tau) ends.push_back(move.source);
    return ends;
  }

  /// One state of each list, of which the split at `time` moves one and leaves the other behind.
  [[nodiscard]] Pair parted_ends(const std::vector<StateId>& ours,
                                 const std::vector<StateId>& theirs, Index time) const {
    const auto moves = [&](StateId state) { return history_.block_at(time + 1, state) == time; };
    for (const auto* moving : {&ours, &theirs}) {
      const auto one = std::ranges::find_if(*moving, moves);
      if (one == moving->end()) continue;
      for (const StateId other : moving == &ours ? theirs : ours) {
        if (history_.parting(*one, other) != time) continue;
        return moving == &ours ? Pair(*one, other) : Pair(other, *one);
      }
    }
    throw SolverError("a challenge that was refused has an answer");
  }

  /// The reply, if one of the defender's forms differs in nothing but its cost.
  std::optional<std::string> other_cost(const Challenge& challenge, const Signature& options) {
    if (challenge.move.is_endless) return std::nullopt;
    const Form asked = form_at(challenge.time, challenge.move).first;
    const Signature::value_type* nearest = nullptr;
    Rational least;
    for (const auto& option : options) {
      const auto& [form, move] = option;
      if (move.is_endless || form.action != asked.action || form.target != asked.target) continue;
      Rational distance;
      for (const Index i : ids_below(form.cost.size()))
        distance += abs(form.cost[i] - asked.cost[i]);
      if (nearest != nullptr && distance >= least) continue;
      nearest = &option;
      least = distance;
    }
    if (nearest == nullptr) return std::nullopt;
    const std::vector<Rational>& paid = nearest->first.cost;
    const auto i = static_cast<Index>(std::ranges::mismatch(paid, asked.cost).in1 - paid.begin());
    const std::string& name = rules_.model.structures()[rules_.structures[i]];
    const std::string reply = "can at best take " + text_of(nearest->second) + ", ";
    if (is_direction(challenge, asked)) {
      return reply + "where the share of " + Wording::word(name) + " in the cost is " +
             Wording::against(paid[i], "", asked.cost[i]) + '.';
    }
    if (abs(paid[i] - asked.cost[i]) == least) result_.gap = {name, asked.cost[i], paid[i]};
    const bool is_retried = form_at(challenge.time, challenge.move).second != 1 ||
                            form_at(challenge.time, nearest->second).second != 1;
    const std::string unit = paid.size() > 1 ? " of " + Wording::word(name) : "";
    return reply + "which costs " +
           Wording::against(paid[i], unit + (is_retried ? " with retries" : ""), asked.cost[i]) +
           '.';
  }

  [[nodiscard]] bool is_direction(const Challenge& challenge, const Form& form) const {
    return form.action == tau &&
           form.target.contains(history_.block_at(challenge.time, challenge.move.source));
  }

  /// The reply where the blocks are those of the labels.
  std::string what_is_lacking(const Challenge& challenge, const Signature& options) {
    const std::string steps =
        free_steps() + (rules_.model.labels().empty() ? "" : " that keep its labels");
    if (challenge.move.is_endless) {
      result_.fault = Fault::divergence;
      return "cannot go on for ever with " + steps + '.';
    }
    const std::string even_after = ", even after " + steps + '.';
    const Form asked = form_at(challenge.time, challenge.move).first;
    if (is_direction(challenge, asked)) {
      return "has no internal step that costs something" +
             std::string(rules_.model.labels().empty() ? "" : " and keeps its labels") + even_after;
    }
    const auto similar = std::ranges::find_if(options, [&](const auto& option) {
      return option.first.action == asked.action && !is_direction(challenge, option.first);
    });
    if (similar == options.end() && asked.action != tau) {
      result_.fault = Fault::action;
      return "cannot take " + words_.action(challenge.move.source, challenge.move.transition) +
             even_after;
    }
    result_.fault = Fault::distribution;
    if (similar == options.end()) return "has no internal step to other labels" + even_after;
    checker::Masses given = similar->first.target;
    const auto short_of = std::ranges::find_if(
        asked.target, [&](const auto& entry) { return given[entry.first] < entry.second; });
    const std::vector<StateId> ends = ends_of(challenge.move);
    const StateId example = *std::ranges::find(ends, short_of->first, blocks_at(challenge.time));
    return "has no step with these probabilities: after " + text_of(similar->second) +
           ", states with " + words_.labels(example) + " get " +
           Wording::against(given[short_of->first],
                            asked.action == tau ? " of what changes labels" : "",
                            short_of->second) +
           '.';
  }

  [[nodiscard]] std::string free_steps() const {
    return rules_.structures.empty() ? "internal steps" : "free internal steps";
  }
  [[nodiscard]] std::string text_of(const Move& move) const {
    return words_.transition(move.source, move.transition, rules_.cost(move.transition));
  }

  void add_round(const Challenge& challenge, const std::string& reply) {
    const auto& [source, transition, is_endless] = challenge.move;
    std::string text = words_.owner(source);
    if (source != challenge.challenger) {
      text += " may get from " + words_.state(challenge.challenger) + " to " +
              words_.state(source) + " by " + free_steps() + ", and";
    }
    text += " takes " + text_of(challenge.move);
    if (is_endless) text += ", and " + free_steps() + " for ever after";
    result_.rounds.push_back(words_.round(source, transition, challenge.defender, text, reply));
  }

  const checker::Rules& rules_;
  const BranchingHistory& history_;
  const Wording& words_;
  Explanation result_;
};

}  // namespace cpa::detail
