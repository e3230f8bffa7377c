#include "gc/mapping.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <new>

namespace hotpack::gc {

Mapping::Mapping(std::size_t bytes)
    : start_(
          mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0)),
      bytes_(bytes) {
  if (start_ == MAP_FAILED) throw std::bad_alloc();
}

Mapping::~Mapping() { munmap(start_, bytes_); }

void Mapping::release_beyond(std::size_t bytes) const {
  const std::size_t kept = (bytes + page_size() - 1) / page_size() * page_size();
  if (kept < bytes_) madvise(begin<std::byte>() + kept, bytes_ - kept, MADV_DONTNEED);
}

void Mapping::prefer_huge_pages(std::size_t small_bytes) const {
  if (small_bytes < bytes_) madvise(begin<std::byte>() + small_bytes, bytes_ - small_bytes, MADV_HUGEPAGE);
}

std::size_t Mapping::page_size() { return static_cast<std::size_t>(sysconf(_SC_PAGESIZE)); }

}  // namespace hotpack::gc
