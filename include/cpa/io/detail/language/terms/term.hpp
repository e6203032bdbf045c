#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <set>
#include <span>
#include <utility>
#include <vector>

#include <cpa/io/detail/language/syntax/tree.hpp>
#include <cpa/io/detail/language/terms/arithmetic.hpp>
#include <cpa/support/id_table.hpp>

namespace cpa::detail::language {

/// The few operations that all of the language's come down to. A bool is the int 0 or 1.
enum class Op : unsigned char {
  constant,  ///< an int or bool: `value` itself
  fraction,  ///< a real constant: its bounds
  variable,  ///< number `value`
  opposite,  ///< unary minus, which leaves the check for overflow to the sum that holds it
  reciprocal,
  sum,  ///< this and the next three take any number of operands, from the left
  product,
  minimum,
  maximum,
  power,
  modulo,
  logarithm,
  floor_of_logarithm,
  ceiling_of_logarithm,
  floor,
  order,  ///< of two reals: -1, 0 or 1, as the first is less, equal, or neither
  equal,  ///< this and the next three compare ints; reals go through `order`
  unequal,
  less,
  at_most,
  negation,
  all,  ///< this and the next two evaluate no more operands than they need
  any,
  cases,       ///< condition, value, condition, value, ..., last value
  checkpoint,  ///< its operand, which is too deep to go on with by recursion; see `Evaluator`
};

/// The ints from `first` on, wrapping round from the greatest to the least. So its complement is
/// one too.
struct Arc {
  std::uint32_t first = 0;
  std::uint32_t length = 0;

  static Arc between(std::int64_t low, std::int64_t high) {
    return {static_cast<std::uint32_t>(low), static_cast<std::uint32_t>(high - low + 1)};
  }
  [[nodiscard]] Arc complement() const { return {first + length, 0U - length}; }
  [[nodiscard]] bool contains(Int value) const {
    return static_cast<std::uint32_t>(value) - first < length;
  }
};

/// A typed expression without names. It is a small value; its operands are in its `Terms`.
struct Term {
  Op op = Op::constant;
  Type type = Type::boolean;
  /// The term holds just if variable number `value` is among `passing`, so it needs no operands.
  bool is_test = false;
  /// For a checkpoint, its number. For `sum`, `all`, `any` and `cases`, 1 + that of a sieve, or 0.
  Int value = 0;
  Arc passing{};
  Index first_operand = 0;
  Index operand_count = 0;
  Index id = 0;
};

/// Whenever a term has a value, that is within these.
struct Bounds {
  Rational low{};
  Rational high{};
  bool known = true;      ///< if not, the term is real, and may be irrational or not finite
  bool may_fail = false;  ///< evaluating it may be an error

  [[nodiscard]] bool is_point() const { return known && low == high; }
};

/// A decision tree that finds the few of many conditions that may hold, or fail, in a state. It is
/// threaded: each leaf names the node to go on with.
struct Sieve {
  struct Node {
    Term subject{};  ///< an int or bool that cannot fail
    std::int64_t threshold = 0;
    Index below = no_index;  ///< the next node if the subject is less, or else the one after that
    Index first = 0;         ///< this and the rest are for a leaf, which has no `below`
    Index last = 0;
    Index next = no_index;
  };

  /// Appends the candidates to `found`, in order. `value_of` evaluates a subject.
  template <class ValueOf>
  void sift(const ValueOf& value_of, std::vector<Index>& found) const {
    const auto start = static_cast<std::ptrdiff_t>(found.size());
    for (Index at = 0; at != no_index;) {
      const Node& node = nodes[at];
      if (node.below != no_index) {
        at = node.below + (value_of(node.subject) < node.threshold ? 0 : 1);
        continue;
      }
      for (Index i = node.first; i < node.last; ++i) found.push_back(conditions[i]);
      at = node.next;
    }
    std::sort(found.begin() + start, found.end());
    found.erase(std::unique(found.begin() + start, found.end()), found.end());
  }

  std::vector<Node> nodes;
  std::vector<Index> conditions;  ///< of the leaves
  Index largest_leaf = 0;
};

/// Stores terms. They share operands, so a formula is stored once however often it is used.
class Terms {
 public:
  /// Stands for the variable of a term that reads more than one.
  static constexpr Index several = no_index - 1;

  struct Facts {
    Span text;
    Bounds bounds;              ///< over all states
    Index variable = no_index;  ///< the one that it reads, or `no_index`, or `several`
    Index depth = 1;
    Index size = 1;            ///< as a tree, which bounds the work of evaluating it
    bool has_decimal = false;  ///< whether a literal with a point or an exponent went into it
  };

  Term add(Term term, std::span<const Term> operands, Facts facts) {
    term.first_operand = size_of(operands_);
    term.operand_count = size_of(operands);
    term.id = size_of(facts_);
    operands_.insert(operands_.end(), operands.begin(), operands.end());
    facts_.push_back(std::move(facts));
    return term;
  }

  /// Both are valid until the next `add`.
  [[nodiscard]] std::span<const Term> operands(const Term& term) const {
    return {operands_.data() + term.first_operand, term.operand_count};
  }
  [[nodiscard]] const Facts& operator[](const Term& term) const { return facts_[term.id]; }
  /// No term is larger than this, unless it shares operands.
  [[nodiscard]] std::size_t size() const { return operands_.size(); }

  /// Visits a term, and its operands if `visit` gives true. A shared operation is opened once.
  template <class Visit>
  void walk(const Term& root, const Visit& visit) const {
    std::set<Index> opened;
    for (std::vector<Term> waiting{root}; !waiting.empty();) {
      const Term next = waiting.back();
      waiting.pop_back();
      if (!visit(next) || next.operand_count == 0 || !opened.insert(next.id).second) continue;
      for (const Term& operand : operands(next)) waiting.push_back(operand);
    }
  }

  /// Appends the conjuncts of a condition. It takes apart the conjunctions that `may_open` allows.
  template <class MayOpen>
  void split(const Term& term, const MayOpen& may_open, std::vector<Term>& conjuncts) const {
    if (term.op != Op::all || !may_open(term)) return conjuncts.push_back(term);
    for (const Term& operand : operands(term)) split(operand, may_open, conjuncts);
  }

  std::vector<Sieve> sieves;
  /// For each checkpoint, the nearest ones within it.
  std::vector<std::vector<Term>> inner_checkpoints;

 private:
  std::vector<Term> operands_;
  std::vector<Facts> facts_;
};

}  // namespace cpa::detail::language
