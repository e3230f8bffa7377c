#include "runtime/read/boostsrl/task.hpp"

#include <absl/cleanup/cleanup.h>
#include <absl/strings/ascii.h>
#include <absl/strings/numbers.h>
#include <fmt/core.h>

#include "runtime/base/files/files.hpp"
#include "runtime/base/values/stored_terms.hpp"
#include "runtime/read/boostsrl/rules.hpp"
#include "wam/text/reader.hpp"

namespace hotpack::runtime::boostsrl {
namespace {

using wam::SourceError;

// BoostSRL's keywords may be in any case.
std::string lowered(std::string_view word) { return absl::AsciiStrToLower(std::string(word)); }

// Unlike the fact p(-1), it has a name after its first sign.
bool is_bare_mode(std::string_view text) {
  const std::size_t open = text.find('(');
  return open != std::string_view::npos && as_aleph_mode(text) &&
         absl::ascii_isalpha(static_cast<unsigned char>(bare(text.substr(open + 1))[1]));
}

// A directive with an open bracket runs on into the next.
std::string_view first_line_of(std::string_view text) { return bare(text).substr(0, bare(text).find('\n')); }

bool holds_examples(Role role) { return role == Role::Positives || role == Role::Negatives; }

}  // namespace

TaskReader::TaskReader(wam::Database& database, Receiver receiver)
    : database_(database), receiver_(std::move(receiver)), syntax_(database.atoms()) {
  // Above a negation, and low enough for an argument.
  constexpr int kConjunction = 950;
  syntax_.define(database.atoms().intern("^"),
                 {wam::Fixity::Infix, kConjunction, kConjunction - 1, kConjunction});
}

void TaskReader::read_file(const std::filesystem::path& path, Role role,
                           const std::optional<wam::Place>& asked_at) {
  constexpr std::size_t kMaxDepth = 200;
  if (std::ranges::count(being_read_, identity_of(path)) > 0) return;
  if (asked_at && being_read_.size() == kMaxDepth)
    throw SourceError(*asked_at, fmt::format("files may load each other at most {} deep", kMaxDepth));
  wam::Source source = open_source(path, database_.syntax().encoding(), asked_at);
  if (!holds_examples(role) && !receiver_.is_new(path)) return;
  being_read_.push_back(identity_of(path));
  const absl::Cleanup leave = [this] { being_read_.pop_back(); };
  read(std::move(source), role);
}

void TaskReader::read(wam::Source source, Role role) {
  File file{source.name(), role, first_notation_.value_or(Variables::Capitalised)};
  Statements statements(std::move(source));
  while (const std::optional<Statement> statement = statements.next()) {
    receiver_.check_cancellation();
    arena_.clear();
    try {
      statement->keyword.empty() ? add_clause(*statement, file) : obey(*statement, file);
    } catch (const wam::ClauseError& error) {
      throw SourceError({file.name, statement->position}, error.what());
    }
  }
}

void TaskReader::obey(const Statement& directive, File& file) {
  const wam::Place place{file.name, directive.position};
  const std::string keyword = lowered(directive.keyword);
  const std::string_view text = bare(directive.text);
  if (set_notation(keyword, text, place, file)) return;
  if (keyword == "mode") {
    add_mode(directive.text, place);
  } else if (keyword == "import" || keyword == "importifexists") {
    import(text, keyword == "import", place, file);
  } else if (keyword == "setparam" || keyword == "setparameter") {
    add_parameter(text, place, file);
  } else if (keyword == "okifunknown") {
    declare(text);
  } else if (keyword == "querypred") {
    add_setting(Term::compound("queryPred", {Term::atom(std::string(bare(text.substr(0, text.find('/')))))}),
                place);
  } else if (keyword == "weight" || keyword == "wgt") {
    throw SourceError(place, "clauses and examples cannot have weights here");
  } else if (!keyword.starts_with("precompute") && keyword != "range" && keyword != "importlibrary") {
    // Those three change nothing: rules are proved when they are called, and constants come from the data.
    add_setting(Term::compound("boostsrl", {Term::atom(keyword == "bridger" ? keyword : directive.keyword)}),
                place);
  }
}

bool TaskReader::set_notation(std::string_view keyword, std::string_view value, const wam::Place& place,
                              File& file) {
  const bool is_prolog = keyword == "useprologvariables" || keyword == "useprolognotation";
  const bool is_logic = keyword == "usestdlogicvariables" || keyword == "usestdlogicnotation";
  if (!is_prolog && !is_logic && keyword != "useleadingquestionmarkvariables") return false;
  const std::string answer = lowered(value);
  const bool is_on = answer == "true" || answer == "yes" || answer == "1";
  if (!is_on && answer != "false" && answer != "no" && answer != "0")
    throw SourceError(place, fmt::format("expected true or false, found {}", first_line_of(value)));
  if (is_prolog || is_logic) {
    file.variables = is_prolog == is_on ? Variables::Capitalised : Variables::LowerCase;
  } else {
    file.variables = is_on ? Variables::AfterQuestionMark : Variables::Capitalised;
  }
  if (!first_notation_) first_notation_ = file.variables;
  return true;
}

void TaskReader::import(std::string_view name, bool is_needed, const wam::Place& place, File& file) {
  std::string relative(name);
  std::ranges::replace(relative, '\\', '/');
  std::filesystem::path path = std::filesystem::path(file.name).parent_path() / relative;
  std::error_code ignored;
  for (const char* extension : {"", ".txt", ".gz"}) {
    if (!std::filesystem::is_regular_file(path.string() + extension, ignored)) continue;
    path += extension;
    is_needed = true;
    break;
  }
  const bool had_notation = first_notation_.has_value();
  if (is_needed) read_file(path, file.role, place);
  if (!had_notation) file.variables = first_notation_.value_or(file.variables);
}

void TaskReader::add_mode(std::string_view text, const wam::Place& place) {
  const std::optional<std::string> literal = as_aleph_mode(text);
  if (!literal)
    throw SourceError(place,
                      fmt::format("expected a mode such as p(+a, -b, #c), found {}", first_line_of(text)));
  std::vector<std::string> names;
  const Term mode = to_public(parse(*literal, place, names).root, database_.atom_table());
  // Such a predicate stands for the training examples themselves.
  add_setting(mode.name().starts_with("recursive_")
                  ? Term::compound("boostsrl", {Term::atom("recursive modes")})
                  : Term::compound("mode", {Term::atom("*"), mode}),
              place);
}

void TaskReader::add_parameter(std::string_view text, const wam::Place& place, File& file) {
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos)
    throw SourceError(place, fmt::format("expected setParam: name = value, found {}", first_line_of(text)));
  const std::string name(bare(text.substr(0, equals)));
  const std::string value(bare(text.substr(equals + 1)));
  if (set_notation(lowered(name), value, place, file)) return;
  std::int64_t number = 0;
  add_setting(
      Term::compound("setParam", {Term::atom(name), absl::SimpleAtoi(value, &number) ? Term::integer(number)
                                                                                     : Term::atom(value)}),
      place);
}

void TaskReader::declare(std::string_view indicator) {
  const std::size_t slash = indicator.rfind('/');
  std::size_t arity = 0;
  // The arity may be #, for any. A mode of such a predicate is then dropped with a warning.
  if (slash == std::string_view::npos ||
      !absl::SimpleAtoi(std::string(indicator.substr(slash + 1)), &arity) || arity > wam::kMaxPredicateArity)
    return;
  receiver_.declare(Cell::functor(database_.atoms().intern(bare(indicator.substr(0, slash))), arity));
}

void TaskReader::add_setting(Term setting, const wam::Place& place) {
  task_.settings.push_back({std::move(setting), to_public(place)});
}

wam::StoredTerm TaskReader::parse(const std::string& prolog, const wam::Place& place,
                                  std::vector<std::string>& names) {
  try {
    wam::Reader reader(wam::Source::text(prolog + " .", place.file), syntax_);
    const std::optional<wam::StoredTerm> term = reader.next(arena_, database_.atoms());
    names = reader.variable_names();
    if (term && !reader.next(arena_, database_.atoms())) return *term;
  } catch (const SourceError& error) {
    // Respelling keeps the lines, but not the columns.
    const std::uint32_t below = error.place().position.line - 1;
    throw SourceError({place.file, {place.position.line + below, below == 0 ? place.position.column : 1}},
                      error.message());
  }
  throw SourceError(place, "syntax error: expected one clause");
}

void TaskReader::add_clause(const Statement& clause, const File& file) {
  const wam::Place place{file.name, clause.position};
  if (clause.is_rule && holds_examples(file.role))
    throw SourceError(place, "expected an example, found a rule");
  // The files of srlearn, its Python package, leave out the keyword.
  if (file.role == Role::Background && !clause.is_rule && is_bare_mode(clause.text))
    return add_mode(clause.text, place);
  const bool is_data = file.role != Role::Background && !clause.is_rule;
  std::vector<std::string> names;
  wam::StoredTerm term =
      parse(as_prolog(clause.text, is_data ? Variables::None : file.variables), place, names);
  if (holds_examples(file.role)) return add_example(term, file.role, place);
  if (term.root.has_functor(wam::functors::kDirective) || term.root.has_functor(wam::functors::kAnd))
    throw SourceError(place, "expected a fact or a rule");
  if (clause.is_rule) {
    const Term rule = as_prolog_rule(to_public(term.root, database_.atom_table(), names));
    names.clear();
    term = to_stored(rule, arena_, database_.atoms(), names);
  }
  receiver_.add_clause(term);
}

void TaskReader::add_example(wam::StoredTerm example, Role role, const wam::Place& place) {
  Cell term = example.root;
  if (!term.is_callable() || example.variables > 0 || term.has_functor(wam::functors::kAnd))
    throw SourceError(place, "expected one example, such as p(a)");
  Label label = role == Role::Positives ? Label::Positive : Label::Negative;
  if (term.arguments().size() == 2 && term.argument(0).is_callable() &&
      database_.atom_table().name(wam::functor_of(term).name()) == "regressionExample") {
    const Cell target = term.argument(0);
    if (!regression_target_)
      regression_target_ = {to_public(target, database_.atom_table()), to_public(place)};
    std::vector<Cell> arguments(target.arguments().begin(), target.arguments().end());
    arguments.push_back(term.argument(1));
    term = wam::make_term(arena_, wam::functor_of(target).name(), arguments);
    label = Label::None;
  }
  task_.examples.push_back({.term = database_.ground_terms().intern(term), .label = label});
}

// The target's mode gives the types of the keys, and is no test.
void TaskReader::declare_regression(const SourceTerm& target) {
  const auto is_of_target = [&](const SourceTerm& setting) {
    return setting.term.is("mode", 2) && setting.term[1].is(target.term.name(), target.term.arity());
  };
  const auto mode = std::ranges::find_if(task_.settings, is_of_target);
  std::vector<Term> arguments;
  for (std::size_t at = 0; at < target.term.arity(); ++at) {
    const bool is_typed = mode != task_.settings.end() && mode->term[1][at].arity() == 1;
    arguments.push_back(Term::compound("+", {is_typed ? mode->term[1][at][0] : Term::variable()}));
  }
  arguments.push_back(Term::compound("-", {Term::atom("value")}));
  std::erase_if(task_.settings, is_of_target);
  task_.settings.push_back(
      {Term::compound("predict", {Term::compound(target.term.name(), arguments)}), target.place});
  task_.settings.push_back({Term::compound("tilde_mode", {Term::atom("regression")}), target.place});
}

// With no negative examples, an argument that the target's mode marks # is one of several classes.
void TaskReader::declare_classes() {
  const Cell target = wam::functor_of(task_.examples.front().term);
  const auto is_alike = [&](const Example& example) {
    return example.label == Label::Positive && wam::functor_of(example.term) == target;
  };
  const auto mode = std::ranges::find_if(task_.settings, [&](const SourceTerm& setting) {
    return setting.term.is("mode", 2) &&
           setting.term[1].is(database_.atom_table().name(target.name()), target.arity());
  });
  if (mode == task_.settings.end() || !std::ranges::all_of(task_.examples, is_alike)) return;
  const std::span<const Term> arguments = mode->term[1].arguments();
  const auto is_class = [](const Term& argument) { return argument.is("#", 1); };
  if (std::ranges::count_if(arguments, is_class) != 1) return;
  const Term number = Term::integer(std::ranges::find_if(arguments, is_class) - arguments.begin() + 1);
  task_.settings.push_back({Term::compound("dependent", {number}), mode->place});
}

Task TaskReader::finish() {
  if (regression_target_) {
    declare_regression(*regression_target_);
  } else if (!task_.examples.empty()) {
    declare_classes();
  }
  return std::move(task_);
}

}  // namespace hotpack::runtime::boostsrl
