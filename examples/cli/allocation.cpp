// Large arrays are read at random, so much of a run goes to address translation unless they lie in
// huge pages. Many kernels give those only on request.

#include "allocation.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <memory>
#include <new>
#include <utility>

#include <gmp.h>
#include <sys/mman.h>

#include "arguments.hpp"

namespace cli {
namespace {

std::function<void()> clean_up;

// GMP's manual, under "Custom Allocation", lets these functions neither fail nor throw.
void* granted(void* memory) {
  if (memory != nullptr) return memory;
  static_cast<void>(std::fputs("cpa: out of memory\n", stderr));
  if (clean_up) clean_up();
  std::_Exit(exit_error);
}

}  // namespace

void exit_when_gmp_runs_out_of_memory() {
  mp_set_memory_functions([](std::size_t size) { return granted(std::malloc(size)); },
                          [](void* memory, std::size_t /*old_size*/, std::size_t size) {
                            return granted(std::realloc(memory, size));
                          },
                          nullptr);
}

void before_that_exit(std::function<void()> call) {
  clean_up = std::move(call);
}

}  // namespace cli

#ifdef MADV_HUGEPAGE

void* operator new(std::size_t size) {
  constexpr std::size_t huge_page = std::size_t{2} << 20U;
  void* const memory = std::malloc(std::max<std::size_t>(size, 1));
  if (memory == nullptr) throw std::bad_alloc();
  void* aligned = memory;
  if (std::align(huge_page, huge_page, aligned, size) != nullptr) {
    madvise(aligned, size - size % huge_page, MADV_HUGEPAGE);
  }
  return memory;
}

void operator delete(void* memory) noexcept {
  std::free(memory);
}

void operator delete(void* memory, std::size_t /*size*/) noexcept {
  std::free(memory);
}

#endif
