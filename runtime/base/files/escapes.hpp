// Keeps Prolog text as text inside a picture. It has no control characters but the line breaks put in it.
#pragma once

#include <string>
#include <string_view>

namespace hotpack::runtime {

// For use between double quotes.
std::string escape_for_dot(std::string_view text);
// For the content of an element.
std::string escape_for_xml(std::string_view text);

}  // namespace hotpack::runtime
