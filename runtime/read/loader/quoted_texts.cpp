#include "runtime/read/loader/quoted_texts.hpp"

namespace hotpack::runtime {

void QuotedTexts::watch(wam::Reader& reader) {
  reader.on_quoted_codes([this](std::string_view text) {
    if (!has_flag_) hashes_.insert(std::hash<std::string_view>()(text));
  });
}

void QuotedTexts::look_at_flag(gc::Cell term, const wam::Reader& reader) {
  wam::AtomScope& atoms = database_.atoms();
  const gc::Cell argument = term.argument(0);
  if (!term.has_functor(dialect_fact_)) {
    has_flag_ |= argument.has_functor(gc::Cell::functor(atoms.intern("set_prolog_flag"), 2)) &&
                 argument.argument(0) == atoms.intern("double_quotes");
  } else if (argument == atoms.intern("swi") && !empty()) {
    throw wam::SourceError(reader.place(),
                           "this model was learnt where double quotes are strings, but the data's were read "
                           "as codes; load both in the dialect swi");
  }
}

}  // namespace hotpack::runtime
