#include "runtime/cli/memory.hpp"

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdlib>
#include <initializer_list>

namespace hotpack::cli {

void tune_allocator() {
#ifdef __GLIBC__
  // The reserve would count against a limit on address space.
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) return;
  }
  constexpr int kLargeBlock = 32 << 20;
  constexpr int kReserve = 128 << 20;
  // NOLINTBEGIN(concurrency-mt-unsafe)
  mallopt(M_MMAP_THRESHOLD, kLargeBlock);
  mallopt(M_TRIM_THRESHOLD, 2 * kReserve);
  mallopt(M_TOP_PAD, kReserve);
  // This block does not fit, so the heap grows by the reserve, which costs nothing until it is used.
  auto* const start = static_cast<char*>(sbrk(0));
  void* volatile block = std::malloc(kLargeBlock / 2);
  madvise(start, static_cast<std::size_t>(static_cast<char*>(sbrk(0)) - start), MADV_HUGEPAGE);
  std::free(block);
  mallopt(M_TOP_PAD, 1 << 20);
  // NOLINTEND(concurrency-mt-unsafe)
#endif
}

}  // namespace hotpack::cli
