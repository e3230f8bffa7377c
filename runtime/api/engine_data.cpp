// The part of Engine that takes data in, and shows what it has.
#include "runtime/api/knowledge.hpp"
#include "runtime/base/files/files.hpp"
#include "runtime/cover/shards/shard_writer.hpp"
#include "runtime/read/loader/clause_removal.hpp"
#include "runtime/read/loader/held_out.hpp"

namespace hotpack {
namespace {

bool is_large_file(const std::string& path) {
  // Loading this much takes longer than loading LLVM.
  constexpr std::uintmax_t kLargeBytes = std::uintmax_t{8} << 20;
  std::error_code failed;
  return std::filesystem::file_size(path, failed) >= kLargeBytes && !failed;
}

const wam::Predicate* find_predicate(const wam::Database& database, std::string_view name,
                                     std::size_t arity) {
  wam::AtomScope atoms(database.atom_table());
  return arity > wam::kMaxPredicateArity ? nullptr
                                         : database.find(gc::Cell::functor(atoms.intern(name), arity));
}

template <typename Removal>
auto remove_by(Engine::Impl& engine, const Term& term, Removal removal) {
  return engine.call(engine.seconds.load, [&] {
    engine.loader.settle_tables(false);
    engine.loader.expect_change();
    wam::Arena arena;
    wam::AtomScope atoms(&engine.database.atoms());
    std::vector<std::string> names;
    return removal(engine.database, runtime::to_stored(term, arena, atoms, names));
  });
}

}  // namespace

void Engine::load(const std::string& path) {
  impl_->call(impl_->seconds.load, [&] {
    if (!impl_->options.console && is_large_file(path)) impl_->evaluator->expect_much_work();
    impl_->loader.load_path(path);
  });
}

void Engine::load_text(std::string_view text, const std::string& name) {
  impl_->call(impl_->seconds.load, [&] { impl_->loader.load_text(text, name); });
}

void Engine::add_table(const TableData& table) {
  impl_->call(impl_->seconds.load, [&] { impl_->loader.add_table(table); });
}

void Engine::set_examples(const TableData& table, const std::string& label) {
  impl_->call(impl_->seconds.load, [&] {
    impl_->loader.set_examples(table, label);
    impl_->example_files.clear();
  });
}

void Engine::add_clause(const Term& clause) {
  impl_->call(impl_->seconds.load, [&] { impl_->loader.add_clause(clause); });
}

bool Engine::remove_clause(const Term& clause) { return remove_by(*impl_, clause, runtime::remove_variant); }

std::size_t Engine::remove_clauses(const Term& pattern) {
  return remove_by(*impl_, pattern, runtime::remove_instances);
}

void Engine::load_examples(const std::string& path) {
  impl_->call(impl_->seconds.load, [&] {
    if (impl_->example_files.contains(runtime::identity_of(path))) return;
    impl_->examples.add(impl_->loader.examples_in(path, false));
    impl_->example_files.insert(runtime::identity_of(path));
  });
}

void Engine::load_example_text(std::string_view text, const std::string& name) {
  impl_->call(impl_->seconds.load, [&] {
    impl_->examples.add(impl_->loader.examples_in(wam::Source::text(std::string(text), name)));
  });
}

std::vector<ExampleNumber> Engine::load_test_examples(const std::string& path) {
  return impl_->call(impl_->seconds.load,
                     [&] { return runtime::HeldOut(impl_->loader, impl_->examples).load(path); });
}

ExampleNumber Engine::add_example(const Term& example, Label label) {
  if (!example.is_ground()) throw Error("an example must be ground, and " + example.text() + " is not");
  return impl_->call(impl_->seconds.load, [&] {
    wam::Arena arena;
    std::vector<std::string> names;
    const gc::Cell term = runtime::to_stored(example, arena, impl_->database.atoms(), names).root;
    const runtime::Example listed{.term = impl_->database.ground_terms().intern(term), .label = label};
    impl_->loader.tables().settle_headers();
    impl_->examples.add({&listed, 1});
    return static_cast<ExampleNumber>(impl_->examples.all().size());
  });
}

std::size_t Engine::example_count() const { return impl_->settled_examples().size(); }

bool Engine::examples_are_models() const {
  return example_count() > 0 && impl_->example(1).model != wam::kNoModel;
}

Term Engine::example(ExampleNumber example) const {
  return runtime::to_public(impl_->example(example).term, impl_->database.atom_table());
}

std::string Engine::example_text(ExampleNumber example) const {
  return impl_->database.text(impl_->example(example).term);
}

Label Engine::label(ExampleNumber example) const { return impl_->example(example).label; }

ExampleSet Engine::examples_labelled(Label label) const {
  impl_->settled_examples();
  return ExampleSet(impl_->examples.numbers(label));
}

std::vector<PredicateSummary> Engine::predicates() const {
  impl_->settle_tables();
  return runtime::summaries_of(impl_->database);
}

bool Engine::is_defined(std::string_view name, std::size_t arity) const {
  impl_->settle_tables();
  const wam::Predicate* const predicate = find_predicate(impl_->database, name, arity);
  return predicate != nullptr &&
         (predicate->definition || predicate->behaviour().module == wam::Module::Library);
}

std::vector<Term> Engine::rules(std::string_view name, std::size_t arity) const {
  const wam::Predicate* const predicate = find_predicate(impl_->database, name, arity);
  if (predicate == nullptr || predicate->module != wam::Module::User || !predicate->definition) return {};
  std::vector<Term> rules;
  wam::Arena arena;
  predicate->definition->for_each_rule([&](const wam::ClauseSource& rule) {
    const gc::Cell head = wam::make_term(arena, predicate->functor.name(), rule.head);
    rules.push_back(runtime::to_public(wam::make_term(arena, wam::atoms::kNeck, {head, rule.body}),
                                       impl_->database.atom_table()));
  });
  return rules;
}

std::vector<std::string> Engine::write_shards(const std::string& folder, const ShardOptions& options) {
  return impl_->call(impl_->seconds.load, [&] {
    impl_->prepare();
    const runtime::Partition partition(impl_->database, impl_->examples.all(), impl_->loader.settings(),
                                       impl_->loader.tables().schema(), options);
    return runtime::write_shards(impl_->database, impl_->examples.all(), partition, folder);
  });
}

std::vector<SourceTerm> Engine::settings() const { return impl_->loader.settings(); }

}  // namespace hotpack
