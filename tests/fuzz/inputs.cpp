// A libFuzzer target for all that hotpack reads. The first byte says what the rest is.
// Any input may be refused with an Error. Nothing else may be thrown, and what is accepted is consistent.
#include <absl/strings/ascii.h>
#include <absl/strings/match.h>

#include <future>
#include <thread>

#include "hotpack/hotpack.hpp"
#include "runtime/read/boostsrl/task.hpp"
#include "runtime/read/csv/csv_file.hpp"
#include "runtime/read/facts/table_store.hpp"
#include "runtime/read/triples/triple_file.hpp"

namespace hotpack::fuzz {
namespace {

constexpr Budget kSmall{.inferences = 2000, .memory_bytes = std::size_t{256} << 10};

void require(bool holds) {
  if (!holds) throw std::logic_error("inconsistent");
}

Engine molecules(Mode mode) {
  Engine engine({.mode = mode, .budget = kSmall, .threads = 1});
  engine.on_warning({});
  engine.load_text(R"(
    atom(m1, 1, c, 3). atom(m1, 2, o, 1). atom(m2, 1, c, 0). atom(m3, 1, o, 2). atom(m4, 1, n, 2.5).
    bond(m1, 1, 2, single). bond(m3, 1, 1, double).)");
  engine.load_example_text("pos(active(m1)). neg(active(m2)). pos(active(m3)). neg(active(m4)).");
  return engine;
}

// Directives have no budget, and a language may be vast.
template <typename Work>
void within_a_second(Engine& engine, Work work) {
  std::promise<void> finished;
  const std::jthread watch([&engine, done = finished.get_future()] {
    while (done.wait_for(std::chrono::seconds(1)) == std::future_status::timeout) engine.cancel();
  });
  const std::promise<void> broken_on_leaving = std::move(finished);
  work();
}

void take_terms(const std::string& text) {
  for (const auto& [term, place] : parse_terms(text)) require(Term::parse(term.text()).text() == term.text());
}

void take_triples(const std::string& text, const char* name) {
  runtime::RdfNames names;
  try {
    runtime::read_triple_file(
        wam::Source::text(text, name), names, [](const runtime::TripleNames& triple, std::uint32_t line) {
          require(line > 0 && !triple[0].empty() && !triple[1].empty() && !triple[2].empty());
        });
  } catch (const wam::SourceError& error) {
    require(error.place().position.line > 0);
  }
}

void take_table(const std::string& text) {
  take_triples(text, "graph.tsv");
  take_triples(text, "graph.ttl");
  wam::Database database;
  try {
    const Options options;
    const runtime::Warn ignore = [](const std::string&) {};
    const runtime::Reading reading{ignore, [] {}};
    const auto read = [&](bool has_labels) {
      return runtime::csv::read_table(wam::Source::text(text, "table.csv"), options, has_labels, reading);
    };
    runtime::ExampleStore examples;
    runtime::TableStore tables(database, examples, reading);
    tables.add(read(false), {});
    examples.add(tables.add_examples(read(true), {}, false));
    tables.settle(true);
    tables.derive(true);
    tables.fix(tables.schema_for_language({}, false, {}), true);
    tables.settle(true);
  } catch (const wam::SourceError& error) {
    require(error.place().position.line > 0);
  }
}

void take_boostsrl(const std::string& text) {
  using runtime::boostsrl::Role;
  // An import would open any file.
  if (absl::StrContains(absl::AsciiStrToLower(text), "import")) return;
  wam::Database database;
  for (const Role role : {Role::Background, Role::Facts, Role::Positives}) {
    runtime::boostsrl::TaskReader reader(
        database,
        {.is_new = [](const std::filesystem::path& /*file*/) { return true; },
         .add_clause = [&](wam::StoredTerm clause) { database.add_clause(clause, wam::Module::User); },
         .declare = [&](gc::Cell functor) { database.declare(functor); },
         .check_cancellation = [] {}});
    try {
      reader.read(wam::Source::text(text, "task.txt"), role);
      for (const SourceTerm& setting : reader.finish().settings) require(setting.term.is_callable());
    } catch (const wam::SourceError& error) {
      require(error.place().position.line > 0);
    }
  }
}

void take_settings(const std::string& text) {
  static Engine engine = molecules(Mode::Lazy);
  within_a_second(engine, [&] {
    const Model tree = engine.learn({.settings = "minimal_cases(1). " + text}).model();
    try {
      require(Tree::parse(tree.program()).text() == tree.text());
    } catch (const Error&) {
      require(false);
    }
  });
}

void take_bias(const std::string& text) {
  static Engine engine = molecules(Mode::Lazy);
  const Term bias = Term::compound("popper_bias", {Term::atom(text)});
  const Learned learned = engine.learn(
      {.settings = "max_queries(200). " + bias.clause_text(), .method = Method::Rules, .time_limit = 1});
  require(Model::parse(learned.model().program()).text() == learned.model().text());
}

void take_queries(const std::string& text) {
  static std::array engines{molecules(Mode::Meta), molecules(Mode::Wam), molecules(Mode::Lazy)};
  // These may differ from run to run.
  const bool is_steady =
      std::ranges::none_of(std::array{"time", "statistics", "@", "sort", "compare", "_member", "setof"},
                           [&](const char* word) { return text.find(word) != std::string::npos; });
  std::vector<Coverage> coverages;
  for (Engine& engine : engines) {
    Batch batch = engine.batch();
    batch.add(text);
    batch.select(std::array<ExampleNumber, 1>{1});
    coverages.push_back(engine.cover(batch));
    for (std::size_t query = 0; query < batch.size() && is_steady; ++query) {
      const std::array answers{coverages.front().answer(query, 1), coverages.back().answer(query, 1)};
      require(answers[0] == answers[1] || std::ranges::count(answers, Answer::Undecided) > 0);
    }
  }
}

void take_program(const std::string& text) {
  // A new engine takes a hundred times as long as the other kinds, and would leave them no time.
  if (text.size() % 16 != 0) return;
  Engine engine({.budget = kSmall, .threads = 1});
  engine.on_warning({});
  within_a_second(engine, [&] {
    engine.load_text(text, "program.s");
    engine.example_count();
  });
}

void take_model(const std::string& text) {
  if (text.find("(links,") != std::string::npos) return require(!LinkModel::parse(text).text().empty());
  const Model model = Model::parse(text);
  require(!(model.text() + model.json() + model.dot() + model.svg() + model.program()).empty());
}

}  // namespace
}  // namespace hotpack::fuzz

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  using namespace hotpack::fuzz;
  constexpr std::array kKinds{take_terms,   take_table, take_settings, take_queries,
                              take_program, take_model, take_boostsrl, take_bias};
  if (size == 0) return 0;
  try {
    kKinds[static_cast<unsigned char>(bytes[0]) % kKinds.size()](std::string(bytes + 1, size - 1));
  } catch (const hotpack::Error& error) {
    require(*error.what() != '\0');
  }
  return 0;
}
