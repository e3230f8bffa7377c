// The names of tables and columns, whatever their case and spelling, and what they suggest.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace hotpack::runtime {

// With each accent joined to its letter: Unicode's NFC.
std::string composed(std::string_view text);
// Without the differences of case, of wide letters, and of a full stop at the end.
std::string folded(std::string_view text);
// The same for driverId, driver_id and "Driver ID".
std::string plain_name(std::string_view name);

// The plain names of a table and of one of its rows: drivers and driver.
std::vector<std::string> row_names(std::string_view table);
// Such as id, driverId and store_no.
bool is_name_of_identifier(std::string_view name);
// Such as pandas gives to its index, and people to the numbers of lines.
bool is_name_of_row_numbers(std::string_view name);
// Such as at, sold_at and order_date.
bool is_name_of_dates(std::string_view name);
// Those, and names such as year and created, which other things than times may have too.
bool is_name_of_times(std::string_view name);
// Whether `name` is these words after others, as home_team_id is teamid.
bool ends_in_name(std::string_view name, std::string_view plain_ending);

}  // namespace hotpack::runtime
