#pragma once

#include <bit>
#include <climits>
#include <cmath>
#include <compare>
#include <concepts>
#include <cstdint>
#include <iosfwd>
#include <numeric>
#include <string>
#include <utility>

#include <gmp.h>

#include <cpa/error.hpp>
#include <cpa/number/detail/floating_point.hpp>
#include <cpa/support/hash.hpp>

namespace cpa {
namespace detail {
struct Gmp;
}

/// An exact fraction of any size, always in lowest terms.
///
/// Nearly every number in a real model fits two machine words, so those never touch the heap; GMP
/// takes over on overflow. A value is stored small whenever it can be, so it has one form only.
class Rational {
 public:
  Rational() = default;

  template <std::integral Integer>
  Rational(Integer value) {  // implicit, so that 0 and 1 work as they do for double
    if (std::cmp_less_equal(value, LONG_MAX) && std::cmp_greater(value, LONG_MIN)) {
      numerator_ = static_cast<long>(value);
    } else {
      *this = from_digits(std::to_string(value));
    }
  }

  /// Throws `InvalidArgument` if the denominator is 0.
  template <std::integral Numerator, std::integral Denominator>
  Rational(Numerator numerator, Denominator denominator)
      : Rational(Rational(numerator) / Rational(denominator)) {}

  /// The double 0.1 is not one tenth. Write `Rational(1, 10)`, or say `from_double`.
  template <std::floating_point Float>
  Rational(Float) = delete;

  Rational(const Rational& other) : denominator_(other.denominator_) {
    if (other.is_small()) {
      numerator_ = other.numerator_;
    } else {
      big_ = new Big;
      mpq_set(big_->value, other.big_->value);
    }
  }
  Rational(Rational&& other) noexcept { take(other); }
  Rational& operator=(const Rational& other) {
    if (this != &other) *this = Rational(other);
    return *this;
  }
  Rational& operator=(Rational&& other) noexcept {
    if (this != &other) {
      if (!is_small()) delete big_;
      take(other);
    }
    return *this;
  }
  ~Rational() {
    if (!is_small()) delete big_;
  }

  /// The exact value of a finite double.
  static Rational from_double(double value) {
    if (!std::isfinite(value)) throw InvalidArgument("a number must be finite");
    return computed([&](mpq_ptr result) { mpq_set_d(result, value); });
  }

  /// The integer with these decimal digits, after an optional minus sign.
  static Rational from_digits(const std::string& digits) {
    int status = 0;
    Rational number = computed(
        [&](mpq_ptr result) { status = mpz_set_str(mpq_numref(result), digits.c_str(), 10); });
    if (status != 0) throw InvalidArgument("'" + digits + "' is not an integer");
    return number;
  }

  /// -1, 0 or 1.
  [[nodiscard]] int sign() const {
    if (!is_small()) return mpq_sgn(big_->value);
    return static_cast<int>(numerator_ > 0) - static_cast<int>(numerator_ < 0);
  }
  [[nodiscard]] Rational numerator() const {
    if (is_small()) return numerator_;
    return computed([&](mpq_ptr result) { mpq_set_z(result, mpq_numref(big_->value)); });
  }
  [[nodiscard]] Rational denominator() const {
    if (is_small()) return denominator_;
    return computed([&](mpq_ptr result) { mpq_set_z(result, mpq_denref(big_->value)); });
  }
  /// The greatest integer that is not above the value.
  [[nodiscard]] Rational floor() const {
    if (is_small()) return numerator_ / denominator_ - (numerator_ % denominator_ < 0 ? 1 : 0);
    return computed([&](mpq_ptr result) {
      mpz_fdiv_q(mpq_numref(result), mpq_numref(big_->value), mpq_denref(big_->value));
    });
  }

  /// Correct to two units in the last place.
  [[nodiscard]] double to_double() const {
    if (!is_small()) return mpq_get_d(big_->value);
    return static_cast<double>(numerator_) / static_cast<double>(denominator_);
  }

  /// "200/3", or "25" for an integer.
  [[nodiscard]] std::string to_string() const {
    if (is_small()) {
      const std::string top = std::to_string(numerator_);
      return denominator_ == 1 ? top : top + '/' + std::to_string(denominator_);
    }
    std::string text(mpz_sizeinbase(mpq_numref(big_->value), 10) +
                         mpz_sizeinbase(mpq_denref(big_->value), 10) + 3,
                     '\0');
    mpq_get_str(text.data(), 10, big_->value);
    text.resize(text.find('\0'));
    return text;
  }

  /// The machine words that the value holds on the heap; 0 for a small one.
  [[nodiscard]] std::size_t heap_words() const {
    return is_small() ? 0 : mpz_size(mpq_numref(big_->value)) + mpz_size(mpq_denref(big_->value));
  }

  [[nodiscard]] std::uint64_t hash() const {
    if (is_small()) {
      return detail::hash_combine(static_cast<std::uint64_t>(numerator_),
                                  static_cast<std::uint64_t>(denominator_));
    }
    constexpr unsigned long prime = 4294967291;
    return detail::hash_combine(mpz_fdiv_ui(mpq_numref(big_->value), prime),
                                mpz_fdiv_ui(mpq_denref(big_->value), prime));
  }

  friend Rational operator+(const Rational& a, const Rational& b) {
    Rational sum;
    if (a.is_small() && b.is_small() && sum.add_small(a, b.numerator_, b.denominator_)) return sum;
    return apply(mpq_add, a, b);
  }
  friend Rational operator-(const Rational& a, const Rational& b) {
    Rational sum;
    if (a.is_small() && b.is_small() && sum.add_small(a, -b.numerator_, b.denominator_)) return sum;
    return apply(mpq_sub, a, b);
  }
  friend Rational operator*(const Rational& a, const Rational& b) {
    Rational product;
    if (a.is_small() && b.is_small() && product.multiply_small(a, b.numerator_, b.denominator_)) {
      return product;
    }
    return apply(mpq_mul, a, b);
  }
  /// Throws `InvalidArgument` if `b` is 0.
  friend Rational operator/(const Rational& a, const Rational& b) {
    if (b.sign() == 0) throw InvalidArgument("division by zero");
    Rational product;
    if (a.is_small() && b.is_small() &&
        product.multiply_small(a, b.sign() * b.denominator_, b.sign() * b.numerator_)) {
      return product;
    }
    return apply(mpq_div, a, b);
  }
  friend Rational operator-(const Rational& a) { return Rational() - a; }
  friend Rational abs(const Rational& a) { return a.sign() < 0 ? -a : a; }

  Rational& operator+=(const Rational& other) { return *this = *this + other; }
  Rational& operator-=(const Rational& other) { return *this = *this - other; }
  Rational& operator*=(const Rational& other) { return *this = *this * other; }
  Rational& operator/=(const Rational& other) { return *this = *this / other; }

  friend bool operator==(const Rational& a, const Rational& b) {
    if (a.denominator_ != b.denominator_) return false;
    if (a.is_small()) return a.numerator_ == b.numerator_;
    return mpq_equal(a.big_->value, b.big_->value) != 0;
  }
  friend std::strong_ordering operator<=>(const Rational& a, const Rational& b) {
    __extension__ using Wide = __int128;
    if (a.is_small() && b.is_small()) {
      return Wide{a.numerator_} * b.denominator_ <=> Wide{b.numerator_} * a.denominator_;
    }
    return mpq_cmp(Operand(a).get(), Operand(b).get()) <=> 0;
  }

  template <class Traits>
  friend std::basic_ostream<char, Traits>& operator<<(std::basic_ostream<char, Traits>& out,
                                                      const Rational& value) {
    return out << value.to_string();
  }

 private:
  friend detail::Gmp;

  struct Big {
    Big() { mpq_init(value); }
    Big(const Big&) = delete;
    Big& operator=(const Big&) = delete;
    ~Big() { mpq_clear(value); }
    mpq_t value;
  };

  /// Shows either form to GMP without allocating.
  class Operand {
   public:
    explicit Operand(const Rational& number) {
      if (!number.is_small()) {
        pointer_ = number.big_->value;
        return;
      }
      top_ = static_cast<mp_limb_t>(std::abs(number.numerator_));
      bottom_ = static_cast<mp_limb_t>(number.denominator_);
      mpz_roinit_n(mpq_numref(local_), &top_, number.sign());
      mpz_roinit_n(mpq_denref(local_), &bottom_, 1);
    }
    Operand(const Operand&) = delete;
    Operand& operator=(const Operand&) = delete;
    ~Operand() = default;
    [[nodiscard]] mpq_srcptr get() const { return pointer_; }

   private:
    mp_limb_t top_ = 0;
    mp_limb_t bottom_ = 1;
    mpq_t local_{};
    mpq_srcptr pointer_ = local_;
  };

  [[nodiscard]] bool is_small() const { return denominator_ != 0; }

  void take(Rational& other) noexcept {
    if (other.is_small()) {
      numerator_ = other.numerator_;
    } else {
      big_ = other.big_;
    }
    denominator_ = std::exchange(other.denominator_, 1);
    other.numerator_ = 0;
  }

  template <class Fill>
  static Rational computed(Fill fill) {
    Rational result;
    result.big_ = new Big;
    result.denominator_ = 0;
    mpq_ptr value = result.big_->value;
    fill(value);
    if (mpz_fits_slong_p(mpq_numref(value)) == 0 || mpz_fits_slong_p(mpq_denref(value)) == 0 ||
        mpz_get_si(mpq_numref(value)) == LONG_MIN) {
      return result;
    }
    Rational small;
    small.numerator_ = mpz_get_si(mpq_numref(value));
    small.denominator_ = mpz_get_si(mpq_denref(value));
    return small;
  }

  // Out of line, so that the small paths stay short enough to inline.
  [[gnu::noinline]] static Rational apply(void (*operation)(mpq_ptr, mpq_srcptr, mpq_srcptr),
                                          const Rational& a, const Rational& b) {
    return computed([&](mpq_ptr result) { operation(result, Operand(a).get(), Operand(b).get()); });
  }

  // LONG_MIN counts as overflow, so that every small value can be negated.
  static bool times(long a, long b, long& product) {
    return !__builtin_mul_overflow(a, b, &product) && product != LONG_MIN;
  }
  static bool plus(long a, long b, long& sum) {
    return !__builtin_add_overflow(a, b, &sum) && sum != LONG_MIN;
  }

  /// The greatest common divisor with a positive number. Most denominators are powers of two.
  static long common(long any, long positive) {
    if (any != 1 && (positive & (positive - 1)) != 0) return std::gcd(any, positive);
    const long bits = any | positive;
    return bits & -bits;
  }
  /// `any / divisor`, where that is an integer.
  static long cancel(long any, long divisor) {
    if ((divisor & (divisor - 1)) != 0) return any / divisor;
    return any >> std::countr_zero(static_cast<unsigned long>(divisor));
  }

  bool add_small(const Rational& a, long top, long bottom) {
    if (a.numerator_ == 0) return set_small(top, 1, bottom, 1);
    const long shared = a.denominator_ == bottom ? bottom : common(a.denominator_, bottom);
    const long a_rest = cancel(a.denominator_, shared);
    long left = 0;
    long right = 0;
    long sum = 0;
    if (!times(a.numerator_, cancel(bottom, shared), left) || !times(top, a_rest, right) ||
        !plus(left, right, sum)) {
      return false;
    }
    const long surplus = common(sum, shared);
    return set_small(cancel(sum, surplus), 1, a_rest, cancel(bottom, surplus));
  }

  bool multiply_small(const Rational& a, long top, long bottom) {
    const long first = common(a.numerator_, bottom);
    const long second = common(top, a.denominator_);
    return set_small(cancel(a.numerator_, first), cancel(top, second),
                     cancel(a.denominator_, second), cancel(bottom, first));
  }

  bool set_small(long top1, long top2, long bottom1, long bottom2) {
    long top = 0;
    long bottom = 0;
    if (!times(top1, top2, top) || !times(bottom1, bottom2, bottom)) return false;
    numerator_ = top;
    denominator_ = bottom;
    return true;
  }

  union {
    long numerator_ = 0;
    Big* big_;
  };
  long denominator_ = 1;  // 0 when big_ holds the value
};

namespace detail {

/// The library's own way between rationals and GMP's numbers.
struct Gmp {
  using View = Rational::Operand;

  static Rational fraction(mpz_srcptr numerator, mpz_srcptr denominator) {
    return Rational::computed([&](mpq_ptr result) {
      mpq_set_num(result, numerator);
      mpq_set_den(result, denominator);
      mpq_canonicalize(result);
    });
  }
};

}  // namespace detail
}  // namespace cpa
