#include "cfjit/cache/code_file.hpp"

#include <zlib.h>

#include <cstring>

namespace hotpack::cfjit {
namespace {

// Names each field once, for writing and for reading.
template <typename Archive, typename Code>
void transfer(Archive& archive, Code& code) {
  archive.values(code.bytes);
  archive.values(code.patch_sites);
  archive.list(code.safepoints, [&](auto& safepoint) {
    archive.value(safepoint.return_offset);
    archive.list(safepoint.slots, [&](auto& slot) {
      archive.value(slot.base);
      archive.value(slot.offset);
    });
  });
  archive.value(code.function_offset);
  archive.value(code.trampoline_offset);
  archive.values(code.live_slots);
}

struct FileWriter {
  std::string bytes;

  template <typename T>
  void value(const T& item) {
    bytes.append(reinterpret_cast<const char*>(&item), sizeof item);
  }
  template <typename Items>
  void values(const Items& items) {
    value(std::uint64_t{items.size()});
    if (!items.empty())
      bytes.append(reinterpret_cast<const char*>(items.data()), items.size() * sizeof items[0]);
  }
  template <typename Items, typename Each>
  void list(const Items& items, Each each) {
    value(std::uint64_t{items.size()});
    std::ranges::for_each(items, each);
  }
};

struct FileReader {
  std::string_view rest;
  bool is_whole = true;

  void take(void* destination, std::size_t bytes) {
    is_whole &= bytes <= rest.size();
    if (!is_whole || bytes == 0) return;
    std::memcpy(destination, rest.data(), bytes);
    rest.remove_prefix(bytes);
  }
  std::size_t count() {
    std::uint64_t items = 0;
    value(items);
    is_whole &= items <= rest.size();
    return is_whole ? items : 0;
  }

  template <typename T>
  void value(T& item) {
    take(&item, sizeof item);
  }
  template <typename Items>
  void values(Items& items) {
    items.resize(count());
    take(items.data(), items.size() * sizeof(typename Items::value_type));
  }
  template <typename Items, typename Each>
  void list(Items& items, Each each) {
    items.resize(count());
    std::ranges::for_each(items, each);
  }
};

}  // namespace

std::uint64_t stable_hash(std::string_view bytes) {
  const auto* const start = reinterpret_cast<const Bytef*>(bytes.data());
  return (std::uint64_t{crc32_z(0, start, bytes.size())} << 32) | adler32_z(1, start, bytes.size());
}

std::string encode_code_file(const CompiledCode& code, std::uint64_t build, std::string_view listing) {
  FileWriter content;
  content.value(build);
  content.values(listing);
  transfer(content, code);
  FileWriter file;
  file.value(stable_hash(content.bytes));
  return file.bytes + content.bytes;
}

std::optional<CompiledCode> decode_code_file(std::string_view file, std::uint64_t build,
                                             std::string_view listing) {
  FileReader reader{file};
  std::uint64_t checksum = 0;
  reader.value(checksum);
  if (checksum != stable_hash(reader.rest)) return std::nullopt;
  std::uint64_t its_build = 0;
  std::string its_listing;
  CompiledCode code;
  reader.value(its_build);
  reader.values(its_listing);
  if (its_build != build || its_listing != listing) return std::nullopt;
  transfer(reader, code);
  return reader.is_whole && reader.rest.empty() ? std::optional(std::move(code)) : std::nullopt;
}

}  // namespace hotpack::cfjit
