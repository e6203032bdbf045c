#pragma once

#include <algorithm>
#include <cstddef>
#include <deque>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/amortised/defender.hpp>

namespace cpa::detail {

/// The least credits, as the values of a stochastic game: in a pair (right state, left state) the
/// challenger stops or takes a transition, and is paid the net cost of every answer. Only the pairs
/// that the defender relies on are explored; all others count with the arena's lower bound.
///
/// Credits rise from below. A *sweep* goes depth first from the roots, and finds an answer within
/// the pair's credit for each challenge. Where there is none, the pair switches to that challenge
/// and takes the credit that it needs. That is exact where there are no cycles. On a cycle credits
/// would creep up for ever, so between sweeps the challenger's strategy is *evaluated*: each credit
/// becomes the defender's least expected net cost until the challenger stops.
///
/// Invariant: no credit is above the least one, and the challenge of a pair needs at least its
/// credit. A pair switches only for a strict gain, so a defender who keeps the challenger from
/// stopping pays without bound. A sweep that raises nothing has found answers within all credits
/// that it met, which are therefore the least. No strategy is evaluated twice, so there is an end.
template <Scalar Number>
class CreditGame {
 public:
  using Pair = Relation::Pair;
  static constexpr Index root = 0;

  /// A reply, over positions.
  struct Move {
    Number cost;
    SparseVector<Number> next;
    bool is_final;
  };
  struct Position {
    Pair pair;
    Amount<Number> credit;  // the last finite one
    /// Which of the right state's transitions the challenger takes, unless it stops.
    Index challenge = no_index;
    /// Positions that are found infinite together share a number, and rest on lower ones only.
    Index infinite_since = no_index;
    Index last_sweep = 0;
    std::vector<std::optional<Move>> moves{};  // by transition of the right state

    [[nodiscard]] bool is_infinite() const { return infinite_since != no_index; }
  };

  CreditGame(const Arena<Number>& arena, Tariff<Number> tariff, Style style,
             const Context<Number>& context)
      : arena_(arena),
        tariff_(std::move(tariff)),
        monitor_(context.monitor),
        defender_(arena, style, context),
        is_exact_(defender_.is_optimal()) {
    intern({arena.right_root, arena.left_root});
  }

  /// Plays until the credit of the roots is exact, and returns true; or until `pause()` holds,
  /// after which it can be called again.
  bool play(const std::function<bool()>& pause) {
    // Each initial distribution gives a lower bound, long before a sweep gets to the last.
    for (const Index start : ids_below(is_exact_ ? positions_[root].moves.size() : 0)) {
      if (!positions_[root].is_infinite()) answer(positions_[root], start);
    }
    while (!positions_[root].is_infinite()) {
      const std::size_t raises = raises_;
      if (!sweep(pause)) return positions_[root].is_infinite();
      if (raises_ == raises) break;
      // Without cycles, the second sweep only confirms the first.
      if (++finished_sweeps_ == 1) continue;
      if (is_exact_ && !answer_unvisited(pause)) return false;
      evaluate();
    }
    return true;
  }

  /// Starts anew at another tariff, with the answers that a finished game has found.
  void replay_at(Tariff<Number> tariff) {
    tariff_ = std::move(tariff);
    is_exact_ = false;
    infinite_sets_ = finished_sweeps_ = 0;
    for (Position& position : positions_) {
      position = {position.pair, {}, no_index, no_index, 0, std::move(position.moves)};
      for (auto& move : position.moves) {
        if (move) move->is_final = true;
      }
    }
    play([] { return false; });
  }

  [[nodiscard]] Credit<Number> credit(Index position = root) const {
    if (positions_[position].is_infinite()) return std::nullopt;
    return positions_[position].credit;
  }
  /// Whether its credits are lower bounds, and in the end the least.
  [[nodiscard]] bool is_exact() const { return is_exact_; }
  [[nodiscard]] const std::deque<Position>& positions() const { return positions_; }
  /// After a finished game with a finite credit: whether the root's answers lead to the position.
  /// Then each of its moves is within its credit, and leads to such positions only.
  [[nodiscard]] bool is_relied_on(const Position& position) const {
    return position.last_sweep == sweeps_ && !position.is_infinite();
  }
  [[nodiscard]] const Number& challenger_cost(const Position& position, Index challenge) const {
    return arena_.system.cost(transition(position, challenge), 0);
  }
  /// Whether it has come to all the pairs that it needed once, and has fewer than the other game.
  [[nodiscard]] bool is_leaner_than(const CreditGame& other, bool on_a_tie) const {
    const std::size_t ours = positions_.size();
    const std::size_t theirs = other.positions_.size();
    return finished_sweeps_ > 0 && (ours == theirs ? on_a_tie : ours < theirs);
  }

 private:
  static constexpr Work branch_work = 40;
  using CreditAt = std::function<Credit<Number>(Index)>;

  [[nodiscard]] TransitionId transition(const Position& position, Index challenge) const {
    return arena_.system.table.transitions(position.pair.first)[challenge];
  }
  [[nodiscard]] Index find(Pair pair) const {
    return ids_.find(hash_combine(pair.first, pair.second),
                     [&](Index known) { return positions_[known].pair == pair; });
  }
  Index intern(Pair pair) {
    const auto [id, added] = ids_.insert(hash_combine(pair.first, pair.second), [&](Index known) {
      return positions_[known].pair == pair;
    });
    if (!added) return id;
    positions_.push_back({pair, arena_.lower_bound(pair.first, pair.second, tariff_)});
    positions_.back().moves.resize(arena_.system.table.transitions(pair.first).size());
    return id;
  }
  std::optional<Move> move_of(std::optional<Reply<Number>> reply) {
    if (!reply) return std::nullopt;
    Move move{std::move(reply->cost), {}, reply->is_final};
    for (auto& [u, v, mass] : reply->coupling) move.next.push_back({intern({u, v}), mass});
    return move;
  }

  [[nodiscard]] CreditAt proven() const {
    return [this](Index position) { return credit(position); };
  }
  /// It refers to `credit_at`.
  [[nodiscard]] Prices<Number> prices(const CreditAt& credit_at) const {
    return {tariff_.left, [this, &credit_at](StateId u, StateId v) -> Credit<Number> {
              const Index known = find({u, v});
              return known == no_index ? arena_.lower_bound(u, v, tariff_) : credit_at(known);
            }};
  }
  [[nodiscard]] auto is_known() const {
    return [this](StateId u, StateId v) { return find({u, v}) != no_index; };
  }
  /// The most that an answer's price may be, for the position's credit to cover it.
  [[nodiscard]] Amount<Number> allowance(const Position& position, Index challenge) const {
    Amount<Number> amount = position.credit;
    amount.add(challenger_cost(position, challenge), tariff_.right);
    return amount;
  }
  /// d - R·c + E[k].
  [[nodiscard]] Credit<Number> need(const Position& position, Index challenge,
                                    const std::optional<Move>& move,
                                    const CreditAt& credit_at) const {
    if (!move) return std::nullopt;
    Amount<Number> total = tariff_.net(move->cost, challenger_cost(position, challenge));
    for (const auto& [next, mass] : move->next) {
      const Credit<Number> there = credit_at(next);
      if (!there) return std::nullopt;
      total.add(mass, *there);
      monitor_.spend(branch_work * arithmetic_effort(total.terms[0]));
    }
    return total;
  }
  std::optional<Move> search(const Position& position, Index challenge,
                             const Prices<Number>& at_prices, const Amount<Number>& enough) {
    return move_of(defender_.reply(position.pair, transition(position, challenge), at_prices,
                                   is_known(), enough));
  }

  /// False if it pauses.
  bool sweep(const std::function<bool()>& pause) {
    struct Frame {
      Index position;
      Index challenge = 0;
      Index branch = 0;
      bool is_answered = false;  // with the credits as they are now
    };
    std::vector<Frame> path;
    const auto enter = [&](Index id) {
      positions_[id].last_sweep = sweeps_;
      path.push_back({id});
    };
    ++sweeps_;
    enter(root);
    while (!path.empty()) {
      monitor_.tick(positions_.size());
      Frame& top = path.back();
      Position& position = positions_[top.position];
      if (position.is_infinite() || top.challenge == position.moves.size()) {
        path.pop_back();
      } else if (const auto& move = position.moves[top.challenge];
                 top.branch == 0 && !top.is_answered) {
        answer(position, top.challenge);
        top.is_answered = true;
        if (pause()) return false;
      } else if (top.branch < move->next.size()) {
        const Index next = move->next[top.branch++].index;
        if (positions_[next].last_sweep == sweeps_) continue;
        top.is_answered = false;
        enter(next);
      } else {
        top = {top.position, top.challenge + (top.is_answered ? 1 : 0)};
      }
    }
    return true;
  }

  /// Pairs that the defender has left behind would draw it back, round after round, by their stale
  /// credits. False if it pauses.
  bool answer_unvisited(const std::function<bool()>& pause) {
    for (Index id = size_of(positions_); id-- > 0;) {
      Position& position = positions_[id];
      if (position.last_sweep == sweeps_) continue;
      for (const Index challenge : ids_below(position.moves.size())) {
        monitor_.tick();
        if (!position.is_infinite()) answer(position, challenge);
      }
      if (pause()) return false;
    }
    return true;
  }

  /// Leaves a move within the position's credit, which it raises if it must.
  void answer(Position& position, Index challenge) {
    std::optional<Move>& move = position.moves[challenge];
    const CreditAt credit_at = proven();
    Credit<Number> needed = need(position, challenge, move, credit_at);
    if (needed && !below(position.credit, *needed)) return;
    if (!move || !move->is_final) {
      const Amount<Number> enough = allowance(position, challenge);
      move.reset();
      // An answer at hand need not be lazy, and evaluation must start from one that is.
      if (challenge != position.challenge) {
        move = move_of(defender_.ready_reply(position.pair, transition(position, challenge),
                                             prices(credit_at), is_known(), enough));
      }
      if (move) return;
      move = search(position, challenge, prices(credit_at), enough);
      needed = need(position, challenge, move, credit_at);
      if (needed && !below(position.credit, *needed)) return;
    }
    ++raises_;
    position.challenge = challenge;
    if (needed) {
      position.credit = std::move(*needed);
    } else {
      position.infinite_since = infinite_sets_++;
    }
  }

  void evaluate() {
    std::vector<Index> playing;  // the latest first, which tend to be the deepest
    for (Index id = size_of(positions_); id-- > 0;) {
      if (positions_[id].challenge != no_index) playing.push_back(id);
    }
    do {
      avoid_infinite(playing);
    } while (give_up_trapped(playing));
    if (!positions_[root].is_infinite()) improve_answers(playing);
  }

  /// Afterwards no answer to the challenger's strategy risks an infinite credit.
  void avoid_infinite(std::vector<Index>& playing) {
    const CreditAt credit_at = proven();
    const auto is_infinite = [&](Index id) { return positions_[id].is_infinite(); };
    const auto is_risk = [&](const auto& next) { return is_infinite(next.index); };
    do {
      for (const Index id : playing) {
        Position& position = positions_[id];
        if (position.is_infinite()) continue;
        monitor_.tick();
        const auto& next = position.moves[position.challenge]->next;
        if (std::any_of(next.begin(), next.end(), is_risk)) answer(position, position.challenge);
      }
    } while (std::erase_if(playing, is_infinite) > 0);
  }

  /// Changes answers until all lead to where the challenger stops. The positions that have no such
  /// answer are infinite; true if there are any.
  bool give_up_trapped(const std::vector<Index>& playing) {
    Flags is_trapped(positions_.size());
    for (const Index id : playing) is_trapped[id] = 1;
    const auto is_free = [&](Index id) { return id >= is_trapped.size() || is_trapped[id] == 0; };
    const auto escapes = [&](const Move& move) {
      return std::any_of(move.next.begin(), move.next.end(),
                         [&](const auto& next) { return is_free(next.index); });
    };
    const Adjacency reliers(size_of(positions_), [&](auto add) {
      for (const Index id : playing) {
        for (const auto& next : chosen_move(id)->next) add(next.index, id);
      }
    });
    const auto release = [&](Index first) {
      for (std::vector<Index> open{first}; !open.empty();) {
        const Index id = open.back();
        open.pop_back();
        if (std::exchange(is_trapped[id], 0) == 0) continue;
        open.insert(open.end(), reliers[id].begin(), reliers[id].end());
      }
    };
    for (const Index id : playing) {
      if (escapes(*chosen_move(id))) release(id);
    }

    // At these prices the best answer is the likeliest to leave the trap.
    const Prices<Number> staying{
        {{Number(0), Number(1)}}, [&](StateId u, StateId v) -> Credit<Number> {
          const Index known = find({u, v});
          if (known != no_index && positions_[known].is_infinite()) return std::nullopt;
          return Amount<Number>{{Number(is_free(known) ? 0 : 1), Number(0)}};
        }};
    const Amount<Number> below_certainty{{Number(1), Number(-1)}};
    for (bool released = true; std::exchange(released, false);) {
      for (const Index id : playing) {
        if (is_free(id) || chosen_move(id)->is_final) continue;
        auto move = search(positions_[id], positions_[id].challenge, staying, below_certainty);
        if (!move || !escapes(*move)) continue;
        chosen_move(id) = std::move(move);
        release(id);
        released = true;
      }
    }
    const std::vector<Index> trapped = positions_set(is_trapped);
    for (const Index id : trapped) positions_[id].infinite_since = infinite_sets_;
    if (!trapped.empty()) ++infinite_sets_;
    return !trapped.empty();
  }

  /// Policy iteration for the defender, from answers that lead to a stop. Its values come down to
  /// the new credits, and prove nothing until they are there.
  void improve_answers(const std::vector<Index>& playing) {
    std::vector<Index> row_of(positions_.size(), no_index);
    for (const Index row : ids_below(playing.size())) row_of[playing[row]] = row;
    const auto row = [&](Index id) { return id < row_of.size() ? row_of[id] : no_index; };
    std::vector<Amount<Number>> values;
    const CreditAt at_stops = [&](Index id) -> Credit<Number> {
      return row(id) == no_index ? credit(id) : Amount<Number>{};
    };
    const CreditAt so_far = [&](Index id) -> Credit<Number> {
      return row(id) == no_index ? credit(id) : values[row(id)];
    };
    for (bool improved = true; std::exchange(improved, false);) {
      std::vector<SparseVector<Number>> chain(playing.size());
      values.clear();
      for (const Index id : playing) {
        const Position& position = positions_[id];
        values.push_back(need(position, position.challenge, chosen_move(id), at_stops).value());
        for (const auto& [next, mass] : chosen_move(id)->next) {
          if (row(next) != no_index) chain[row(id)].push_back({row(next), mass});
        }
      }
      values = expected_amounts(chain, std::move(values), monitor_);
      for (const Index id : playing) {
        const Position& position = positions_[id];
        if (chosen_move(id)->is_final || !below(position.credit, values[row(id)])) continue;
        auto move = search(position, position.challenge, prices(so_far),
                           allowance(position, position.challenge));
        Credit<Number> needed = need(position, position.challenge, move, so_far);
        if (!needed || !below(*needed, values[row(id)])) continue;
        chosen_move(id) = std::move(move);
        values[row(id)] = std::move(*needed);
        improved = true;
      }
    }
    for (const Index id : playing) positions_[id].credit = std::move(values[row(id)]);
  }

  std::optional<Move>& chosen_move(Index id) {
    return positions_[id].moves[positions_[id].challenge];
  }

  const Arena<Number>& arena_;
  Tariff<Number> tariff_;
  Monitor& monitor_;
  Defender<Number> defender_;
  bool is_exact_;
  IdTable ids_;
  std::deque<Position> positions_;
  Index sweeps_ = 0;
  Index finished_sweeps_ = 0;
  Index infinite_sets_ = 0;
  std::size_t raises_ = 0;
};

}  // namespace cpa::detail
