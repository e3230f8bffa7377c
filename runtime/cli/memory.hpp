// Tunes the process's allocator, which is the program's business and not the library's.
#pragma once

namespace hotpack::cli {

// Page faults cost more than a small pack does, so memory is kept when freed, and got in huge pages.
// To be called before any thread starts.
void tune_allocator();

}  // namespace hotpack::cli
