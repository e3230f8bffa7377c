#include "cfjit/cache/build_identity.hpp"

#include <dlfcn.h>

#include <array>
#include <fstream>

#ifdef __x86_64__
#include <cpuid.h>
#endif

#include "cfjit/backend/backend_loader.hpp"
#include "cfjit/cache/code_file.hpp"

namespace hotpack::cfjit {
namespace {

// The linker puts a hash of an object's contents, its build ID, within its first page.
constexpr std::size_t kFirstPageBytes = 4096;

// Of the loaded object, since its file may have been replaced since.
[[gnu::no_sanitize_address]] std::string first_page_of_library() {
  Dl_info info{};
  if (dladdr(reinterpret_cast<const void*>(&first_page_of_library), &info) == 0) return {};
  std::string page(kFirstPageBytes, '\0');
  const volatile char* source = static_cast<const char*>(info.dli_fbase);
  for (char& byte : page) byte = *source++;
  return page;
}

// The model, and the instructions that the processor has and the system allows.
std::string processor() {
  std::string features;
#ifdef __x86_64__
  constexpr std::array<std::array<unsigned, 2>, 4> kLeaves{{{1, 0}, {7, 0}, {7, 1}, {0x80000001, 0}}};
  for (const auto [leaf, subleaf] : kLeaves) {
    unsigned a = 0;
    unsigned b = 0;
    unsigned c = 0;
    unsigned d = 0;
    __get_cpuid_count(leaf, subleaf, &a, &b, &c, &d);
    // In the first leaf it numbers the core.
    if (leaf == 1) b = 0;
    for (const unsigned word : {a, b, c, d}) features += std::to_string(word) + ' ';
  }
  features += __builtin_cpu_supports("avx") ? 'v' : '-';
  features += __builtin_cpu_supports("avx512f") ? 'z' : '-';
#endif
  return features;
}

}  // namespace

std::optional<std::uint64_t> identify_build() {
  std::string module(kFirstPageBytes, '\0');
  if (!std::ifstream(llvm_module_path(), std::ios::binary).read(module.data(), std::ssize(module)))
    return std::nullopt;
  const std::string library = first_page_of_library();
  return library.empty() ? std::nullopt : std::optional(stable_hash(library + module + processor()));
}

}  // namespace hotpack::cfjit
