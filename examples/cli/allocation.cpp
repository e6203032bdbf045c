// Large arrays are read at random, so much of a run goes to address translation unless they lie in
// huge pages. Many kernels give those only on request.

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <memory>
#include <new>

#include <sys/mman.h>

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
