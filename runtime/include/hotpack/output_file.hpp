// The one way in which results get into files. Whatever happens meanwhile, a file is either as it was or
// whole.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "hotpack/export.h"

namespace hotpack {

// A symbolic link is followed. A device, a pipe or an open descriptor such as /dev/stdout is simply written
// to. All of it throws InputError.
class HOTPACK_API OutputFile {
 public:
  explicit OutputFile(std::string path);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void write(std::string_view bytes);
  // Puts all that was written, and then these bytes, in the place of the old file. Without it, that stays.
  void commit(std::string_view last_bytes = {});

 private:
  class Draft;
  std::unique_ptr<Draft> draft_;
};

}  // namespace hotpack
