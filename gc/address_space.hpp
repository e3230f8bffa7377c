// The limits on address space that batch systems set, as `ulimit -v` and `ulimit -d` do.
#pragma once

#include <cstddef>
#include <optional>

namespace hotpack::gc {

// In bytes. Empty if there is no limit.
std::optional<std::size_t> address_space_left();

// Throws std::bad_alloc unless that many bytes can be had and still leave room to run a query.
void require_address_space(std::size_t bytes = 0);

}  // namespace hotpack::gc
