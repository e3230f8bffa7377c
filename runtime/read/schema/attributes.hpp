// The roles of the columns that are not followed, and the types of all.
#pragma once

#include "runtime/read/schema/draft.hpp"

namespace hotpack::runtime {

// How far a schema changes what the sources have. Under None only linked columns get one type. Applied makes
// dates numbers, and Learning also finds the numbers in text.
enum class Application : std::uint8_t { None, Applied, Learning };

// Before any links, which they would seem to take part in.
void ignore_unnamed_indexes(Draft& draft);
void find_attributes(Draft& draft);
// Throws SourceError for dates that must be numbers and cannot be read.
void find_types(Draft& draft, Application application);

// That of a column with no role.
Schema::Type type_as_read(const Column& column, const Profile& profile, bool is_applied);

}  // namespace hotpack::runtime
