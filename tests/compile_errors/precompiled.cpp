#define CPA_PRECOMPILED

#include <cpa/bisim/compare.hpp>

template <>
struct cpa::ScalarTraits<float> {
  static constexpr bool exact = false;
  static constexpr double tolerance = 1e-4;
  static float from_rational(const Rational& value) {
    return static_cast<float>(value.to_double());
  }
  static Rational to_rational(float value) { return Rational::from_double(value); }
};

void misuse(const cpa::Automaton<float>& model) {
  cpa::compare(model, model);
}
