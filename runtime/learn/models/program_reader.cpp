// Opens a saved program, and reads the part that is about its target.
#include "runtime/base/values/term_stream.hpp"
#include "runtime/learn/models/saved_program.hpp"

namespace hotpack {
namespace learn {
namespace {

struct KindOfModel {
  std::string_view name;
  std::string_view noun;
  int latest_version;
  std::unique_ptr<ProgramReader> (*reader)();
};
constexpr std::array kKinds{KindOfModel{"tree", "tree", Tree::kFormatVersion, tree_reader},
                            KindOfModel{"ensemble", "ensemble", Ensemble::kFormatVersion, ensemble_reader},
                            KindOfModel{"rules", "set of rules", RuleSet::kFormatVersion, rules_reader}};

// Without a text, `name` is the path of a file that has it.
Model read_model(const std::string& name, std::optional<std::string_view> text, bool must_be_tree) {
  std::unique_ptr<ProgramReader> reader;
  const auto read = [&](const SourceTerm& clause) {
    if (reader) return reader->read(clause);
    if (!clause.term.is("hotpack_format", 2)) return;
    if (clause.term[0].is("links", 0))
      throw_at(clause.place,
               "this is a model of links; apply it with `predict --links`, or open it as a LinkModel");
    const auto* const kind = std::ranges::find(kKinds, clause.term[0].name(), &KindOfModel::name);
    if (kind == kKinds.end()) return;
    if (must_be_tree && kind != kKinds.begin())
      throw_at(clause.place, "this {} is not one tree; open it as a Model", kind->noun);
    reader = kind->reader();
    reader->begin(clause, kind->noun, kind->latest_version);
  };
  text ? runtime::parse_each_term(*text, name, Dialect::Iso, read) : runtime::read_each_term(name, read);
  if (reader) return reader->finish();
  throw InputError({name}, "this is not a model saved by hotpack: it has no hotpack_format(Kind, Version)");
}

}  // namespace

void ProgramReader::begin(const SourceTerm& format, std::string_view kind, int latest_version) {
  kind_ = kind;
  const std::int64_t version = format.term[1].as_integer().value_or(0);
  if (version < 1 || version > latest_version)
    throw_at(format.place, "this {} has format {}, and this hotpack reads up to {}", kind,
             format.term[1].text(), latest_version);
}

Model ProgramReader::finish() try {
  at_ = {at_.file};
  require(has_target_, "hotpack_target/3");
  return assemble();
} catch (const InputError&) {
  throw;
} catch (const Error& error) {
  throw InputError(at_, error.what());
}

void ProgramReader::fail(std::string_view expected) const {
  throw_at(at_, "this is not a whole {}: expected {}", kind_, expected);
}

std::size_t ProgramReader::count(const Term& term) const {
  if (const std::int64_t value = term.as_integer().value_or(-1); value >= 0) return value;
  fail("a count, found " + term.text());
}

double ProgramReader::number(const Term& term) const {
  if (const std::optional<double> value = term.as_double()) return *value;
  fail("a number, found " + term.text());
}

std::vector<Term> ProgramReader::items(const Term& list) const {
  if (std::optional<std::vector<Term>> found = list.as_list()) return std::move(*found);
  fail("a list, found " + list.text());
}

std::vector<std::size_t> ProgramReader::counts(const Term& list) const {
  return transformed(items(list), [&](const Term& item) { return count(item); });
}

std::vector<double> ProgramReader::numbers(const Term& list) const {
  return transformed(items(list), [&](const Term& item) { return number(item); });
}

std::pair<std::string, std::size_t> ProgramReader::predicate(const Term& indicator) const {
  require(indicator.is("/", 2) && indicator[0].kind() == Term::Kind::Atom,
          "Name/Arity, found " + indicator.text());
  return {indicator[0].name(), count(indicator[1])};
}

void ProgramReader::read(const SourceTerm& clause) {
  at_ = clause.place;
  const Term& fact = clause.term;
  if (read_background(fact)) return;
  if (fact.is("hotpack_target", 3)) {
    require(!std::exchange(has_target_, true), "only one hotpack_target/3");
    require(fact[0].is("models", 0) || fact[0].is("keys", 1), "models or keys(Head)");
    require(fact[1].is("regression", 0) || fact[1].is("classes", 1), "regression or classes(List)");
    if (fact[0].is("keys", 1)) target_.head = fact[0][0];
    if (fact[1].is("classes", 1)) target_.classes = items(fact[1][0]);
    target_.key_sources = items(fact[2]);
  } else if (fact.is("hotpack_schema", 1)) {
    require(has_target_, "hotpack_target/3 before the schema");
    target_.schema = Schema::from_fact(clause);
  } else if (fact.is("hotpack_dialect", 1)) {
    require(fact[0].is("swi", 0), "hotpack_dialect(swi)");
    target_.dialect = Dialect::Swi;
  } else if (fact.is("hotpack_texts", 1)) {
    for (const Term& text : items(fact[0])) target_.quoted_texts.insert(text.name());
  } else if (fact.is("hotpack_depth", 2)) {
    target_.depth_limit.depth = count(fact[0]);
    for (const Term& indicator : items(fact[1])) target_.depth_limit.predicates.insert(predicate(indicator));
  } else {
    read_own(fact);
  }
}

bool ProgramReader::read_background(const Term& clause) {
  const Term directive = clause.is(":-", 1) ? clause[0] : Term();
  if (clause.is("hotpack_background", 1)) {
    const auto [name, arity] = predicate(clause[0]);
    target_.background.push_back({name, arity});
    is_in_background_ = true;
  } else if (directive.is("use_module", 1) && directive[0].is("library", 1)) {
    target_.libraries.push_back(directive[0][0].text());
  } else if (!is_in_background_) {
    return false;
  } else if (directive.is("endif", 0)) {
    is_in_background_ = false;
  } else if (Tree::Definition& definition = target_.background.back(); directive.is("table", 1)) {
    definition.tabling = directive[0];
  } else if (!directive.is("dynamic", 1)) {
    require((clause.is(":-", 2) ? clause[0] : clause).is(definition.name, definition.arity),
            "a clause of " + definition.name + ", or endif");
    definition.clauses.push_back(clause);
  }
  return true;
}

}  // namespace learn

Model Model::parse(std::string_view program, const std::string& name) {
  return learn::read_model(name, program, false);
}
Model Model::load(const std::string& path) { return learn::read_model(path, std::nullopt, false); }
Tree Tree::parse(std::string_view program, const std::string& name) {
  return *learn::read_model(name, program, true).tree();
}
Tree Tree::load(const std::string& path) { return *learn::read_model(path, std::nullopt, true).tree(); }

}  // namespace hotpack
