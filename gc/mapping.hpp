// A range of address space that never moves. Its pages cost memory only once they are touched.
#pragma once

#include <cstddef>

namespace hotpack::gc {

class Mapping {
 public:
  // Throws std::bad_alloc when the system refuses.
  explicit Mapping(std::size_t bytes);
  ~Mapping();
  Mapping(const Mapping&) = delete;
  Mapping& operator=(const Mapping&) = delete;

  template <typename T>
  T* begin() const {
    return static_cast<T*>(start_);
  }
  template <typename T>
  T* end() const {
    return begin<T>() + (bytes_ / sizeof(T));
  }
  bool contains(const void* address) const { return address >= start_ && address < end<std::byte>(); }

  // Gives the pages beyond the first `bytes` back to the system.
  void release_beyond(std::size_t bytes) const;

  // For memory that is filled from its start. Small pages serve the first `small_bytes`.
  void prefer_huge_pages(std::size_t small_bytes = 0) const;

  static std::size_t page_size();

 private:
  void* start_;
  std::size_t bytes_;
};

}  // namespace hotpack::gc
