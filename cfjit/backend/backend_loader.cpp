#include "cfjit/backend/backend_loader.hpp"

#include <dlfcn.h>
#include <fmt/core.h>
#include <link.h>
#include <sys/mman.h>

#include <cerrno>

#include "gc/address_space.hpp"

namespace hotpack::cfjit {
namespace {

constexpr const char* kModuleName = "libhotpack-llvm.so";

}  // namespace

std::filesystem::path library_folder() {
  Dl_info info{};
  link_map* object = nullptr;
  dladdr1(kModuleName, &info, reinterpret_cast<void**>(&object), RTLD_DL_LINKMAP);
  const bool in_library = object != nullptr && object->l_name[0] != '\0';
  std::error_code ignored;
  return std::filesystem::canonical(in_library ? object->l_name : "/proc/self/exe", ignored).parent_path();
}

std::filesystem::path llvm_module_path() { return library_folder() / kModuleName; }

bool system_forbids_code() {
  void* const page = mmap(nullptr, 1, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (page == MAP_FAILED) return false;
  const bool is_refused = mprotect(page, 1, PROT_READ | PROT_EXEC) != 0 && errno != ENOMEM;
  munmap(page, 1);
  return is_refused;
}

std::unique_ptr<NativeBackend> load_llvm_backend() {
  if (system_forbids_code()) throw std::runtime_error(kCodeIsForbidden);
  // LLVM cannot survive a lack of memory while it is loaded.
  constexpr std::size_t kBytesForLlvm = std::size_t{256} << 20;
  if (gc::address_space_left().value_or(SIZE_MAX) < kBytesForLlvm)
    throw std::runtime_error("native code needs 256 MB of address space, and the limit on that leaves less");
  void* const module = dlopen(llvm_module_path().c_str(), RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE);
  void* const entry = module != nullptr ? dlsym(module, kBackendEntryPoint) : nullptr;
  if (entry == nullptr) {
    const char* const why = dlerror();  // NOLINT(concurrency-mt-unsafe): per thread in glibc
    throw std::runtime_error(
        fmt::format("native code needs {} and LLVM 19, on x86-64 Linux ({})", kModuleName, why));
  }
  return std::unique_ptr<NativeBackend>(reinterpret_cast<CreateBackend>(entry)());
}

}  // namespace hotpack::cfjit
