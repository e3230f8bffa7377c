#include "wam/builtins/library_files.hpp"

#include "wam/code/body.hpp"
#include "wam/text/reader.hpp"

namespace hotpack::wam {
namespace {

struct Text {
  std::string_view name;
  std::string_view text;
};

// The build writes this list from wam/library/*.pl.
constexpr Text kTexts[] = {
#include "library_files.inc"
};

// Libraries of other systems whose predicates are built in, or that only change how code is compiled.
constexpr std::string_view kAlwaysThere[] = {"lists",      "apply",  "apply_macros", "maplist",
                                             "error",      "gensym", "tabling",      "system",
                                             "statistics", "sort",   "listing",      "backcomp"};
constexpr std::pair<std::string_view, Traits> kTraitNames[] = {{"constrains", traits::kConstrains},
                                                               {"cleans_up", traits::kCleansUp},
                                                               {"assigns", traits::kAssigns},
                                                               {"loads", traits::kLoads}};

// Up to the first line that starts a clause.
std::size_t size_of_directives(std::string_view text) {
  std::size_t at = 0;
  while (at < text.size() && std::string_view(" %:\n").find(text[at]) != std::string_view::npos)
    at = std::min(text.find('\n', at), text.size() - 1) + 1;
  return at;
}

std::vector<Cell> items_of(Cell term) {
  std::vector<Cell> items;
  for (; term.is_list(); term = term.argument(1)) items.push_back(term.argument(0));
  if (term != atoms::kNil) items.push_back(term);
  return items;
}

bool names_an_arity(Cell entry) {
  return entry.has_functor(functors::kIndicator) && entry.argument(1).is_int();
}

Cell functor_named(Cell entry) {
  return names_an_arity(entry)
             ? Cell::functor(entry.argument(0), static_cast<std::size_t>(entry.argument(1).as_int()))
             : functor_of(entry);
}

class Files final : public LibraryFiles {
 public:
  explicit Files(Database& database) : database_(database), atoms_(database.atom_table()) {
    for (const std::string_view name : kAlwaysThere) names_.insert(std::string(name));
    for (const Text& text : kTexts) {
      const std::size_t split = size_of_directives(text.text);
      File& file = files_.emplace_back(File{text.name, text.text.substr(split)});
      read_directives(file, text.text.substr(0, split));
      if (!file.is_on_demand) add_clauses(file, database.syntax(), database.atoms());
      for (Predicate* const predicate : file.declared) {
        if (file.is_on_demand) predicate->waits_for_file = files_.size() - 1;
      }
    }
  }

  // Whatever the file may call is loaded too, since several machines may be running by then.
  void load(std::size_t number) override {
    std::vector<const Predicate*> pending(files_[number].declared.begin(), files_[number].declared.end());
    HashSet<const Predicate*> met;
    while (!pending.empty()) {
      const Predicate* const predicate = pending.back();
      pending.pop_back();
      if (predicate == nullptr || !met.insert(predicate).second) continue;
      if (predicate->waits_for_file) load_with_siblings(files_[*predicate->waits_for_file], pending);
      if (!predicate->definition) continue;
      predicate->definition->for_each_rule(
          [&](const ClauseSource& rule) { add_callees(rule.body, pending); });
    }
    database_.prepare_library(met);
  }

  bool import(std::string_view name) override {
    for (const File& file : files_) {
      if (std::ranges::count(file.libraries, name) == 0) continue;
      for (Predicate* const predicate : file.declared) {
        database_.make_visible(*predicate);
        database_.expect(predicate->traits);
      }
      for (const auto& [atom, definition] : file.operators) database_.syntax().define(atom, definition);
    }
    return knows(name);
  }

  bool knows(std::string_view name) const override { return names_.contains(std::string(name)); }

  // A file that is always loaded belongs to the library of its own name.
  std::vector<Cell> exports_of(std::string_view name) const override {
    std::vector<Cell> functors;
    for (const File& file : files_) {
      if (std::ranges::count(file.libraries, name) == 0 && file.name != std::string(name) + ".pl") continue;
      for (const Predicate* const predicate : file.declared) functors.push_back(predicate->functor);
    }
    return functors;
  }

 private:
  struct File {
    std::string_view name;
    std::string_view clauses;
    bool is_on_demand = false;
    std::vector<std::string> libraries = {};
    std::vector<std::pair<Cell, Operator>> operators = {};
    std::vector<Predicate*> declared = {};
    // A load that ran out of memory goes on from here.
    std::size_t clauses_added = 0;
  };

  std::string_view name_of(Cell term) const { return database_.atom_table().name(functor_of(term).name()); }

  void read_directives(File& file, std::string_view text) {
    std::optional<Syntax> own;
    if (text.find(":- op(") != std::string_view::npos) own.emplace(database_.syntax());
    Reader reader(Source::text(std::string(text), std::string(file.name)), own ? *own : database_.syntax());
    for (Arena arena; const std::optional<StoredTerm> term = reader.next(arena, database_.atoms());
         arena.clear()) {
      obey(file, term->root.argument(0));
      for (const auto& [atom, definition] : file.operators) {
        if (own) own->define(atom, definition);
      }
    }
  }

  void obey(File& file, Cell directive) {
    const std::string_view name = name_of(directive);
    const std::vector<Cell> items = items_of(directive.arguments().back());
    file.is_on_demand |= name == "library";
    for (const Cell item : items) {
      if (name == "library") {
        names_.insert(file.libraries.emplace_back(database_.text(item)));
      } else if (name == "op") {
        const auto priority = static_cast<int>(directive.argument(0).as_int());
        file.operators.emplace_back(
            item, Operator::of_type(name_of(directive.argument(1)), priority).value_or(Operator{}));
      } else if (name == "traits") {
        give_trait(file, name_of(directive.argument(0)), item);
      } else {
        declare(file, name, item);
      }
    }
  }

  void give_trait(const File& file, std::string_view name, Cell entry) {
    const Traits trait =
        std::ranges::find(kTraitNames, name, &std::pair<std::string_view, Traits>::first)->second;
    for (Predicate* const predicate : file.declared) {
      if (entry.is_atom() || predicate->functor == functor_named(entry))
        database_.give_traits(*predicate, trait);
    }
  }

  void declare(File& file, std::string_view how, Cell entry) {
    Predicate& predicate = *file.declared.emplace_back(&database_.library_predicate(functor_named(entry)));
    predicate.visible = how != "imported";
    predicate.core = how == "core";
    if (names_an_arity(entry)) return;
    for (std::size_t position = 0; position < entry.arguments().size(); ++position) {
      const Cell mode = entry.argument(position);
      if (mode.is_int()) predicate.add_goal_argument(position, static_cast<std::size_t>(mode.as_int()));
      if (mode == atoms::kColon) predicate.module_arguments |= Word{1} << position;
    }
  }

  void add_clauses(File& file, const Syntax& syntax, AtomScope& atoms) {
    Reader reader(Source::text(std::string(file.clauses), std::string(file.name)), syntax);
    std::size_t count = 0;
    for (Arena arena; const std::optional<StoredTerm> clause = reader.next(arena, atoms); arena.clear()) {
      if (++count <= file.clauses_added) continue;
      database_.add_clause(*clause, Module::Library);
      file.clauses_added = count;
    }
    file.clauses = {};
  }

  void load_with_siblings(const File& wanted, std::vector<const Predicate*>& pending) {
    for (File& file : files_) {
      const bool is_sibling =
          std::ranges::find_first_of(file.libraries, wanted.libraries) != file.libraries.end();
      if (file.clauses.empty() || (&file != &wanted && !is_sibling)) continue;
      // Not the user's, which a program may have changed.
      Syntax syntax(atoms_);
      for (const auto& [atom, definition] : file.operators) syntax.define(atom, definition);
      add_clauses(file, syntax, atoms_);
      pending.insert(pending.end(), file.declared.begin(), file.declared.end());
    }
  }

  void add_callees(Cell body, std::vector<const Predicate*>& pending) const {
    any_goal(body, [&](Cell goal) {
      if (goal.is_callable()) pending.push_back(database_.find_in_library(functor_of(goal)));
      return false;
    });
  }

  Database& database_;
  // Not the database's, in which a thread that reads queries may be looking.
  AtomScope atoms_;
  std::vector<File> files_;
  HashSet<std::string> names_;
};

}  // namespace

std::unique_ptr<LibraryFiles> read_library_files(Database& database) {
  return std::make_unique<Files>(database);
}

}  // namespace hotpack::wam
