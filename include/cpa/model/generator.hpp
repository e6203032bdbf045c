#pragma once

#include <algorithm>
#include <concepts>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include <cpa/error.hpp>
#include <cpa/number/scalar.hpp>

// A generator f gives the cost of a composed transition from those of its two parts, where a part
// that stays still costs 0. Which relations survive composition depends on the laws that f obeys.

namespace cpa {

/// What a generator f claims, for all costs x, y, z, w ≥ 0 and all p in [0, 1].
struct GeneratorLaws {
  bool symmetric = false;        ///< f(x, y) = f(y, x)
  bool zero_preserving = false;  ///< f(0, 0) = 0
  bool monotone = false;         ///< f does not fall when either cost rises
  bool distributive = false;     ///< f(px + (1-p)y, z) = p f(x, z) + (1-p) f(y, z), on either side
  bool additive = false;         ///< f(x + y, z + w) = f(x, z) + f(y, w)
  bool associative = false;      ///< f(f(x, y), z) = f(x, f(y, z))
  /// f(xy, 0) = x f(y, 0), on either side. It follows from `zero_preserving` and `distributive`.
  bool scaling = false;
};

/// A function of two costs with a member `static constexpr GeneratorLaws laws`.
template <class Generator, class Number>
concept CostGenerator = requires(const Generator& generator, const Number& cost) {
  { generator(cost, cost) } -> std::convertible_to<Number>;
  { Generator::laws } -> std::convertible_to<GeneratorLaws>;
  typename std::bool_constant<Generator::laws.symmetric>;
};

namespace detail {

inline Rational generator_factor(Rational factor) {
  if (factor.sign() < 0) {
    throw InvalidArgument("the generator's factor " + to_string(factor) + " is negative");
  }
  return factor;
}

}  // namespace detail

/// x + y, which suits every relation.
struct Sum {
  static constexpr GeneratorLaws laws{.symmetric = true,
                                      .zero_preserving = true,
                                      .monotone = true,
                                      .distributive = true,
                                      .additive = true,
                                      .associative = true};
  template <Scalar Number>
  Number operator()(const Number& x, const Number& y) const {
    return x + y;
  }
};

/// k (x + y), which suits every relation but makes the order of composition matter.
class ScaledSum {
 public:
  static constexpr GeneratorLaws laws{.symmetric = true,
                                      .zero_preserving = true,
                                      .monotone = true,
                                      .distributive = true,
                                      .additive = true};
  explicit ScaledSum(Rational k) : k_(detail::generator_factor(std::move(k))) {}

  template <Scalar Number>
  Number operator()(const Number& x, const Number& y) const {
    return detail::convert<Number>(k_) * (x + y);
  }

 private:
  Rational k_;
};

/// k (x + y) + m x y, which suits `strong`, `strong-prob` and `branching`.
class Bilinear {
 public:
  static constexpr GeneratorLaws laws{
      .symmetric = true, .zero_preserving = true, .monotone = true, .distributive = true};
  Bilinear(Rational k, Rational m)
      : linear_(std::move(k)), m_(detail::generator_factor(std::move(m))) {}

  template <Scalar Number>
  Number operator()(const Number& x, const Number& y) const {
    return linear_(x, y) + detail::convert<Number>(m_) * x * y;
  }

 private:
  ScaledSum linear_;
  Rational m_;
};

/// The greater of x and y, which suits `strong` and `branching`.
struct Max {
  static constexpr GeneratorLaws laws{.symmetric = true,
                                      .zero_preserving = true,
                                      .monotone = true,
                                      .associative = true,
                                      .scaling = true};
  template <Scalar Number>
  Number operator()(const Number& x, const Number& y) const {
    return std::max(x, y);
  }
};

/// A law that a generator claims, and costs at which it fails.
template <Scalar Number = Rational>
struct BrokenLaw {
  std::string law;            ///< the name of the member of `GeneratorLaws`
  std::vector<Number> costs;  ///< x, y, z and w, as far as the law has them
};

/// Tests each law that `generator` claims on all tuples of `samples`, and reports the first failure
/// of each. An empty result is evidence, not proof.
template <Scalar Number = Rational, CostGenerator<Number> Generator>
std::vector<BrokenLaw<Number>> broken_laws(const Generator& generator,
                                           const std::vector<Number>& samples = {
                                               Number(0), Number(1) / Number(3), Number(1),
                                               Number(2), Number(7), Number(100)}) {
  using detail::below;
  using detail::same;
  constexpr GeneratorLaws laws = Generator::laws;
  const auto f = [&](const Number& x, const Number& y) -> Number { return generator(x, y); };
  const auto mix = [](const Number& x, const Number& y) -> Number {
    return (x + y + y) / Number(3);
  };
  std::vector<BrokenLaw<Number>> broken;
  const auto test = [&](const char* law, bool claimed, bool holds, std::vector<Number> costs) {
    const auto is_law = [&](const auto& known) { return known.law == law; };
    if (!claimed || holds || std::any_of(broken.begin(), broken.end(), is_law)) return;
    broken.push_back({law, std::move(costs)});
  };
  test("zero_preserving", laws.zero_preserving, same(f(Number(0), Number(0)), Number(0)), {});
  for (const Number& x : samples) {
    for (const Number& y : samples) {
      test("symmetric", laws.symmetric, same(f(x, y), f(y, x)), {x, y});
      test("scaling", laws.scaling,
           same<Number>(f(x * y, Number(0)), x * f(y, Number(0))) &&
               same<Number>(f(Number(0), x * y), x * f(Number(0), y)),
           {x, y});
      for (const Number& z : samples) {
        test("monotone", laws.monotone,
             y < x || !(below(f(y, z), f(x, z)) || below(f(z, y), f(z, x))), {x, y, z});
        test("distributive", laws.distributive,
             same(f(mix(x, y), z), mix(f(x, z), f(y, z))) &&
                 same(f(z, mix(x, y)), mix(f(z, x), f(z, y))),
             {x, y, z});
        test("associative", laws.associative, same(f(f(x, y), z), f(x, f(y, z))), {x, y, z});
        for (const Number& w : samples) {
          test("additive", laws.additive, same<Number>(f(x + y, z + w), f(x, z) + f(y, w)),
               {x, y, z, w});
        }
      }
    }
  }
  return broken;
}

}  // namespace cpa
