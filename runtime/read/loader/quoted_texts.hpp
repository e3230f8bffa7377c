// The texts that the data has in double quotes, and that only the dialect has made lists of codes. Read in
// the other dialect, or by SWI-Prolog, they are strings, and a saved model must still match them.
#pragma once

#include "wam/store/database.hpp"
#include "wam/text/reader.hpp"

namespace hotpack::runtime {

class QuotedTexts {
 public:
  explicit QuotedTexts(wam::Database& database) : database_(database) {}

  void watch(wam::Reader& reader);
  // For each term that is loaded. Throws SourceError at a model that needs the texts so far as strings.
  void look_at(gc::Cell term, const wam::Reader& reader) {
    if (term.has_functor(wam::functors::kDirective) || term.has_functor(dialect_fact_))
      look_at_flag(term, reader);
  }

  bool empty() const { return hashes_.empty(); }
  bool contains(std::string_view text) const { return hashes_.contains(std::hash<std::string_view>()(text)); }

 private:
  void look_at_flag(gc::Cell term, const wam::Reader& reader);

  wam::Database& database_;
  gc::Cell dialect_fact_ = gc::Cell::functor(database_.atoms().intern("hotpack_dialect"), 1);
  HashSet<std::size_t> hashes_;
  // Once the data has set the flag double_quotes, every dialect reads it alike.
  bool has_flag_ = false;
};

}  // namespace hotpack::runtime
