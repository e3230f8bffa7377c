#include "tests/support/inside.hpp"

namespace hotpack::tests {

void load_data(Engine::Impl& state, std::string_view program, std::size_t examples) {
  state.loader.load(wam::Source::text(std::string(program), "program"));
  state.examples.add(state.loader.examples_in(wam::Source::text(numbered_examples(examples), "examples")));
  state.database.prepare();
}

void read_queries(Engine::Impl& state, std::string_view text, runtime::QuerySet& queries) {
  runtime::QueryFile(wam::Source::text(std::string(text), "queries"), state.database, state.examples)
      .read_batch(queries);
}

Coverage answer_with(Engine::Impl& state, const runtime::QuerySet& queries,
                     const std::function<void(const runtime::Task&)>& run) {
  const auto results =
      std::make_shared<runtime::Answers>(queries.queries().size(), state.checked(queries.selection));
  run({queries.queries(), state.examples, *results});
  return Coverage(results);
}

}  // namespace hotpack::tests
