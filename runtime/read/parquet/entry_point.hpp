// All that hotpack knows of the module that reads Parquet. Only that module links Arrow's libraries.
#pragma once

#include <string>

struct ArrowArrayStream;

namespace hotpack::runtime::parquet {

inline constexpr const char* kModuleName = "libhotpack-parquet.so";
inline constexpr const char* kEntryPoint = "hotpack_open_parquet";

// Fills the stream, or else returns false and says why.
using Open = bool (*)(const char* path, ArrowArrayStream* stream, std::string* failure);

}  // namespace hotpack::runtime::parquet
