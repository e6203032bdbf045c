#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/amortised/best_reply.hpp>

namespace cpa::detail {

/// How a defender answers. The first two find a best answer whenever the credit is short, so their
/// games are exact; they differ in which pairs they come to, and either may need far fewer. The
/// last two never change an answer, so their games give upper bounds.
enum class Style : std::uint8_t {
  eager,    ///< It keeps pace with the challenger, as long as the credit allows.
  patient,  ///< The same, but it stays when the challenger goes to one state of the block.
  copying,  ///< It takes a step like the challenger's.
  waiting,  ///< It stays for as long as the challenger stays in the block.
};

/// The defender of the credit game. It has answers at hand that need no search, and tries those
/// first, since most challenges leave credit to spare and any answer within it will do.
template <Scalar Number>
class Defender {
 public:
  using Found = std::optional<Reply<Number>>;
  using Pair = Relation::Pair;
  /// Whether a pair is in play already, so that relying on it adds no work.
  using IsKnown = std::function<bool(StateId, StateId)>;

  Defender(const Arena<Number>& arena, Style style, const Context<Number>& context)
      : arena_(arena), table_(arena.system.table), style_(style), search_(arena, context) {}

  [[nodiscard]] bool is_optimal() const {
    return style_ == Style::eager || style_ == Style::patient;
  }

  /// An answer at hand whose price is not above `enough`.
  [[nodiscard]] Found ready_reply(Pair pair, TransitionId challenge, const Prices<Number>& prices,
                                  const IsKnown& is_known, const Amount<Number>& enough) const {
    if (!is_optimal()) return std::nullopt;
    if (style_ == Style::patient && is_inert(pair.second, challenge)) return std::nullopt;
    return least_work(pair, challenge, prices, is_known, enough);
  }

  /// For an optimal style, this is `BestReply::find`.
  Found reply(Pair pair, TransitionId challenge, const Prices<Number>& prices,
              const IsKnown& is_known, const Amount<Number>& enough) {
    Found found;
    if (style_ == Style::waiting) {
      found = stay(pair.second, challenge);
      if (!found) found = go_block_by_block(pair.second, challenge);
    }
    if (!found && !is_optimal()) found = least_work(pair, challenge, prices, is_known, {});
    if (!found && is_inert(pair.second, challenge)) {
      found = stay(pair.second, challenge);
      found->is_final = true;
    }
    if (!found) {
      found = search_.find(pair.second, table_.action[challenge], table_.branches(challenge),
                           prices, enough);
    }
    if (found && !is_optimal()) found->is_final = true;
    return found;
  }

 private:
  /// Whether staying is the one lazy answer.
  [[nodiscard]] bool is_inert(StateId defender, TransitionId challenge) const {
    return table_.branches(challenge).size() == 1 &&
           arena_.is_answered_by_staying(defender, challenge);
  }

  /// Of staying and the single transitions within the `limit`, the one that adds the fewest pairs
  /// of states that cannot copy each other, then the fewest pairs, and then has the least price.
  [[nodiscard]] Found least_work(Pair pair, TransitionId challenge, const Prices<Number>& prices,
                                 const IsKnown& is_known, const Credit<Number>& limit) const {
    Found best;
    std::pair<Index, Index> least_added;
    Credit<Number> least_price;
    const auto consider = [&](Found reply) {
      Credit<Number> price = reply ? prices.of(*reply) : std::nullopt;
      if (!price || below(limit, price)) return;
      std::pair<Index, Index> added{0, 0};
      for (const auto& [u, v, mass] : reply->coupling) {
        if (u == v || is_known(u, v)) continue;
        if (!arena_.twins(u, v)) ++added.first;
        ++added.second;
      }
      if (best && (added == least_added ? !below(price, least_price) : added > least_added)) return;
      best = std::move(reply);
      least_added = added;
      least_price = std::move(price);
    };
    for (const TransitionId answer : table_.transitions(pair.second)) {
      if (table_.action[answer] != table_.action[challenge]) continue;
      consider(couple(challenge, answer, is_known));
    }
    consider(stay(pair.second, challenge));
    return best;
  }

  /// A greedy coupling, which joins first what is most alike. Within blocks, greed cannot fail.
  [[nodiscard]] Found couple(TransitionId challenge, TransitionId answer,
                             const IsKnown& is_known) const {
    const auto from = table_.branches(challenge);
    const auto to = table_.branches(answer);
    struct Cell {
      std::array<bool, 4> unlikeness;
      Index i, j;
      auto operator<=>(const Cell&) const = default;
    };
    std::vector<Cell> cells;
    for (const Index i : ids_below(from.size())) {
      const std::size_t before = cells.size();
      for (const Index j : ids_below(to.size())) {
        const StateId u = from[i].target;
        const StateId v = to[j].target;
        if (!arena_.blocks(u, v)) continue;
        const bool as_likely = from[i].probability == to[j].probability;
        cells.push_back({{u != v, !arena_.twins(u, v), !is_known(u, v), !as_likely}, i, j});
      }
      if (cells.size() == before) return std::nullopt;
    }
    std::sort(cells.begin(), cells.end());
    std::vector<Number> supply;
    std::vector<Number> demand;
    for (const StoredBranch branch : from) supply.push_back(arena_.system.probability(branch));
    for (const StoredBranch branch : to) demand.push_back(arena_.system.probability(branch));
    Reply<Number> reply{arena_.system.cost(answer, 0)};
    for (const Cell& cell : cells) {
      const Number mass = std::min(supply[cell.i], demand[cell.j]);
      if (sign(mass) == 0) continue;
      supply[cell.i] -= mass;
      demand[cell.j] -= mass;
      reply.coupling.push_back({from[cell.i].target, to[cell.j].target, mass});
    }
    const auto is_zero = [](const Number& mass) { return sign(mass) == 0; };
    return std::all_of(supply.begin(), supply.end(), is_zero) ? Found(std::move(reply))
                                                              : std::nullopt;
  }

  [[nodiscard]] Found stay(StateId defender, TransitionId challenge) const {
    if (!arena_.is_answered_by_staying(defender, challenge)) return std::nullopt;
    Reply<Number> reply;
    for (const StoredBranch branch : table_.branches(challenge)) {
      reply.coupling.push_back({branch.target, defender, arena_.system.probability(branch)});
    }
    return reply;
  }

  /// Draws a target first, and then takes the cheapest sure way to its block, if each has one.
  Found go_block_by_block(StateId defender, TransitionId challenge) {
    const ActionId action = table_.action[challenge];
    if (arena_.step != Step::weak || action == arena_.start) return std::nullopt;
    Reply<Number> reply;
    for (const StoredBranch branch : table_.branches(challenge)) {
      const auto [way, added] =
          ways_.try_emplace({defender, action, arena_.blocks.block_of(branch.target)});
      if (added) {
        const std::array<StoredBranch, 1> surely{{{branch.target, one_value}}};
        const auto free = [](StateId, StateId) { return Amount<Number>{}; };
        way->second = search_.find(defender, action, surely, {{{Number(1), Number(0)}}, free}, {});
      }
      if (!way->second) return std::nullopt;
      const Number& share = arena_.system.probability(branch);
      reply.cost += share * way->second->cost;
      for (const auto& [u, v, mass] : way->second->coupling) {
        reply.coupling.push_back({branch.target, v, share * mass});
      }
    }
    return reply;
  }

  const Arena<Number>& arena_;
  const TransitionTable& table_;
  Style style_;
  BestReply<Number> search_;
  std::map<std::tuple<StateId, ActionId, BlockId>, Found> ways_;
};

}  // namespace cpa::detail
