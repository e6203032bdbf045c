#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/amortised/credit_game.hpp>
#include <cpa/evidence/detail/certify/refutation.hpp>
#include <cpa/evidence/detail/checker/ladders.hpp>

namespace cpa::detail {

/// Turns the challenger's strategy in a credit game into ladders.
template <Scalar Number>
class LadderProver {
 public:
  LadderProver(const checker::RootedRules& rules, checker::Floors floors, SolverRef<Number> solver)
      : rules_(rules), floors_(std::move(floors)), solver_(solver) {}

  /// The game must be against an optimal defender. It need not be finished.
  std::vector<proof::Ladder> run(const CreditGame<Number>& game) {
    const std::size_t terms = floors_.rates().left.size();
    const Index last = game.positions()[CreditGame<Number>::root].infinite_since;
    std::map<Index, proof::Ladder> in_order;
    for (const auto& position : game.positions()) {
      if (position.challenge == no_index || position.infinite_since > last) continue;
      const auto [right, left] = position.pair;
      const auto credit = position.credit.terms.begin();
      proof::Ladder& ladder = in_order[position.infinite_since];
      ladder.endless = position.is_infinite();
      ladder.rungs.push_back({{credit, credit + terms},
                              {rules_.below.model.transitions(right)[position.challenge], left}});
    }
    std::vector<proof::Ladder> ladders;
    ladders.reserve(in_order.size());
    for (auto& entry : in_order) ladders.push_back(proven(std::move(entry.second)));
    return ladders;
  }

 private:
  /// A rung whose terms are proven, with the answers that need just its credit, by case.
  struct Climber {
    proof::Rung rung;
    std::vector<checker::RungSpace> spaces{};
  };

  [[nodiscard]] Relation::Pair pair_of(const proof::Rung& rung) const {
    return {rules_.below.model.source_of(rung.removal.challenge), rung.removal.defender};
  }

  /// A rung comes next if none of those answers stays among the rungs that are still to come.
  proof::Ladder proven(proof::Ladder ladder) {
    floors_.begin(ladder, rules_.below.model);
    std::vector<Climber> waiting;
    std::set<Relation::Pair> to_come;
    for (proof::Rung& rung : std::exchange(ladder.rungs, {})) {
      to_come.insert(pair_of(rung));
      waiting.push_back(with_terms_proven(std::move(rung)));
    }
    while (!waiting.empty()) {
      std::vector<Climber> later;
      for (auto at = waiting.rbegin(); at != waiting.rend(); ++at) {
        if (!prove_descent(*at, to_come)) {
          later.push_back(std::move(*at));
          continue;
        }
        to_come.erase(pair_of(at->rung));
        ladder.rungs.push_back(std::move(at->rung));
      }
      if (later.size() == waiting.size()) throw SolverError("the engines contradict each other");
      waiting.swap(later);
    }
    floors_.end();
    return ladder;
  }

  Climber with_terms_proven(proof::Rung rung) {
    proof::Removal& removal = rung.removal;
    const checker::Rules& rules = rules_(removal.defender);
    const checker::Challenge asked =
        checker::RungSpace::challenge_of(rules, floors_.behaviour, removal.challenge);
    std::vector<checker::RungSpace> spaces;
    for (const auto only : checker::cases_of(rules, removal.challenge, removal.defender)) {
      for (std::vector<StateId> open{removal.defender}; !open.empty();) {
        widen(removal.within, std::move(open), rules, asked);
        checker::RungSpace answers(rules, floors_, removal, only);
        open = open_frontier(answers.space);
        if (auto chain = prove_terms(answers)) {
          removal.chains.push_back(std::move(*chain));
          spaces.push_back(std::move(answers));
          break;
        }
        if (open.empty()) throw SolverError("an answer needs less credit than the least");
      }
    }
    return {std::move(rung), std::move(spaces)};
  }

  /// Nothing if an answer needs less, which may be one that ends at the frontier.
  std::optional<std::vector<proof::Dual>> prove_terms(checker::RungSpace& answers) const {
    std::vector<proof::Dual> chain;
    while (answers.is_open && answers.has_terms_left()) {
      const Network<Number> network = network_of<Number>(answers.space);
      FlowLp<Number> lp(network);
      const Number& price = answers.rates.left[answers.term];
      lp.minimize_cost(0, sign(price));
      for (const Index i : ids_below(answers.space.stops.size())) {
        lp.problem.set_cost(lp.column_of[i], answers.toll(answers.space.stops[i]));
      }
      lp::Solution<Number> solution = solver_.solve(lp.problem);
      const bool has_answer = solution.status == lp::Status::optimal;
      if (has_answer && solution.objective < answers.allowed[answers.term]) return std::nullopt;
      proof::Dual& dual =
          chain.emplace_back(dual_of(answers.space, lp.problem, std::move(solution)));
      if (has_answer) dual.prices = {price};
      answers.apply(dual);
    }
    return chain;
  }

  bool prove_descent(Climber& climber, const std::set<Relation::Pair>& to_come) const {
    std::vector<std::vector<proof::Dual>> chains = climber.rung.removal.chains;
    for (const Index i : ids_below(chains.size())) {
      checker::RungSpace answers = climber.spaces[i];
      answers.keep_ending_in([&](Relation::Pair pair) { return to_come.contains(pair); });
      if (!answers.is_open) continue;
      const auto rest = refute(answers.space, solver_);
      if (!rest) return false;
      chains[i].insert(chains[i].end(), rest->begin(), rest->end());
    }
    climber.rung.removal.chains = std::move(chains);
    return true;
  }

  const checker::RootedRules& rules_;
  checker::Floors floors_;
  SolverRef<Number> solver_;
};

}  // namespace cpa::detail
