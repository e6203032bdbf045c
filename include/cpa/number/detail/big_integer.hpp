#pragma once

#include <gmp.h>

namespace cpa::detail {

/// Owns one of GMP's integers.
class BigInteger {
 public:
  explicit BigInteger(unsigned long value = 0) { mpz_init_set_ui(&value_, value); }
  BigInteger(const BigInteger& other) { mpz_init_set(&value_, other.get()); }
  BigInteger(BigInteger&& other) noexcept {
    mpz_init(&value_);
    mpz_swap(&value_, other.get());
  }
  BigInteger& operator=(BigInteger other) noexcept {
    mpz_swap(&value_, other.get());
    return *this;
  }
  ~BigInteger() { mpz_clear(&value_); }

  [[nodiscard]] mpz_ptr get() { return &value_; }
  [[nodiscard]] mpz_srcptr get() const { return &value_; }

 private:
  __mpz_struct value_{};
};

}  // namespace cpa::detail
