#include "runtime/cover/shards/shard_writer.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "runtime/base/collections/ranges.hpp"
#include "runtime/base/files/whole_file.hpp"
#include "runtime/cover/batches/own_rows.hpp"
#include "wam/text/writer.hpp"

namespace hotpack::runtime {
namespace {

namespace fs = std::filesystem;

constexpr int kShardFormatVersion = 3;
constexpr const char* kCommonFile = "common.pl";

std::string quotes_directive(wam::DoubleQuotes meaning) {
  return fmt::format(":- set_prolog_flag(double_quotes, {}).", wam::kDoubleQuotesNames[std::size_t(meaning)]);
}

bool holds_string(Cell stored) {
  for (wam::TermStack pending{stored}; !pending.empty();) {
    const Cell term = pending.back();
    pending.pop_back();
    if (term.is_string()) return true;
    append(pending, term.arguments());
  }
  return false;
}

// The number of the first example in each, counted from 1, and how many follow each other from there.
std::vector<std::array<std::size_t, 2>> runs_of(std::span<const std::size_t> examples) {
  std::vector<std::array<std::size_t, 2>> runs;
  for (const std::size_t example : examples) {
    if (runs.empty() || runs.back()[0] + runs.back()[1] != example + 1) runs.push_back({example + 1, 0});
    ++runs.back()[1];
  }
  return runs;
}

void add_line(OutputFile& file, std::string line) { file.write(line += '\n'); }

// It writes one file after another, since there may be more shards than a process may have files open.
class ShardWriter {
 public:
  ShardWriter(const wam::Database& database, std::span<const Example> examples, const Partition& partition,
              const fs::path& folder)
      : database_(database),
        examples_(examples),
        partition_(partition),
        folder_(folder),
        common_(folder / kCommonFile) {}

  std::vector<std::string> write() {
    for (const std::string& library : database_.imported_libraries())
      add_line(common_, fmt::format(":- use_module(library({})).", library));
    if (database_.unknown() != wam::Unknown::Error)
      add_line(common_, fmt::format(":- set_prolog_flag(unknown, {}).",
                                    wam::kUnknownNames[std::size_t(database_.unknown())]));
    // The files of examples are read under the flag that common.pl leaves.
    if (std::ranges::any_of(examples_,
                            [&](const Example& example) { return would_be_misread(example.term); }))
      throw Error("the examples hold strings, so the flag double_quotes must be left as string");
    write_syntax();
    for (const wam::Predicate* predicate : database_.predicates(wam::Module::User)) {
      if (predicate->definition && !is_expansion(*predicate)) write_predicate(*predicate);
    }
    write_split_facts();
    common_.commit();
    nlohmann::ordered_json manifest{{"format", kShardFormatVersion},
                                    {"examples", examples_.size()},
                                    {"common", kCommonFile},
                                    {"split", split_}};
    for (std::size_t shard = 0; shard < partition_.count(); ++shard)
      manifest["shards"].push_back(write_shard(shard));
    // It comes last, so a folder that has it is whole.
    write_whole_file(folder_ / "shards.json", manifest.dump(2) + '\n');
    return split_;
  }

 private:
  struct KeyedTable {
    const wam::Predicate* predicate;
    std::size_t column;
    // By shard.
    std::vector<std::vector<std::uint32_t>> rows;
  };

  std::string clause_text(Cell functor, const wam::ClauseSource& clause) {
    arena_.clear();
    const Cell head = wam::make_term(arena_, functor.name(), clause.head);
    return line_of(clause.body == wam::atoms::kTrue
                       ? head
                       : wam::make_term(arena_, wam::atoms::kNeck, {head, clause.body}));
  }

  // The data may have asked for strings in some of its files only.
  bool would_be_misread(Cell term) const {
    return database_.syntax().double_quotes() != wam::DoubleQuotes::String && holds_string(term);
  }

  std::string line_of(Cell clause) const {
    std::string text = wam::with_full_stop(database_.text(clause));
    if (!would_be_misread(clause)) return text;
    return fmt::format("{}\n{}\n{}", quotes_directive(wam::DoubleQuotes::String), text,
                       quotes_directive(database_.syntax().double_quotes()));
  }

  // The clauses are written with the user's operators, and queries may use them too.
  void write_syntax() {
    wam::AtomScope atoms(database_.atom_table());
    const wam::Syntax standard(atoms);
    std::set<std::string> directives;
    for (const auto& [name, definitions] : database_.syntax().operators()) {
      for (std::size_t fixity = 0; fixity < definitions.size(); ++fixity) {
        const wam::Operator& defined = definitions[fixity];
        const wam::Operator* const usual = standard.find(name, wam::Fixity(fixity));
        if (usual != nullptr ? usual->priority == defined.priority && usual->type() == defined.type()
                             : defined.priority == 0)
          continue;
        directives.insert(fmt::format(":- op({}, {}, ({})).", defined.priority,
                                      (defined.priority == 0 ? *usual : defined).type(),
                                      database_.text(name)));
      }
    }
    for (const std::string& directive : directives) add_line(common_, directive);
    if (const wam::DoubleQuotes meaning = database_.syntax().double_quotes();
        meaning != wam::DoubleQuotes::Codes)
      add_line(common_, quotes_directive(meaning));
  }

  std::string declaration_of(const wam::Predicate& predicate) const {
    return fmt::format(":- dynamic(({})/{}).", database_.text(predicate.functor.name()),
                       predicate.functor.arity());
  }

  std::string table_directive_of(const wam::Predicate& predicate) const {
    std::string text =
        ":- table(" + (predicate.functor.arity() == 0 ? '(' + database_.text(predicate.functor.name()) + ")/0"
                                                      : database_.text(predicate.functor.name()));
    const char* separator = "(";
    for (const wam::AnswerMode mode : predicate.tabling->modes)
      text.append(std::exchange(separator, ", ")).append(wam::kAnswerModeNames[std::size_t(mode)]);
    return text + (predicate.functor.arity() == 0 ? ")." : ")).");
  }

  // The clauses have been expanded, and must not be again.
  bool is_expansion(const wam::Predicate& predicate) const {
    const std::string name = database_.indicator(predicate.functor);
    return name == "term_expansion/2" || name == "goal_expansion/2" || name == "'$function'/1";
  }

  void write_predicate(const wam::Predicate& predicate) {
    if (predicate.dynamic) add_line(common_, declaration_of(predicate));
    if (predicate.tabling) add_line(common_, table_directive_of(predicate));
    if (const std::optional<std::size_t> column = partition_.key_column(predicate))
      return share_out(predicate, *column);
    predicate.definition->for_each_clause(wam::kNoModel, [&](const wam::ClauseSource& clause) {
      add_line(common_, clause_text(predicate.functor, clause));
    });
    if (examples_.front().model == wam::kNoModel || !predicate.definition->has_model_clauses()) return;
    split_.push_back(database_.indicator(predicate.functor));
    in_models_.push_back(&predicate);
  }

  void share_out(const wam::Predicate& predicate, std::size_t column) {
    const wam::Table& table = *predicate.procedure.table;
    std::vector<std::vector<std::uint32_t>> rows(partition_.count());
    for (std::uint32_t row = 0; row < table.size(); ++row) {
      // A row that is no example's may be any example's concern.
      const Partition::Shards* const owners = partition_.shards_of(table.row(row)[column]);
      for (std::size_t at = 0; at < (owners != nullptr ? owners->size() : rows.size()); ++at)
        rows[owners != nullptr ? (*owners)[at] : at].push_back(row);
    }
    split_.push_back(database_.indicator(predicate.functor));
    keyed_.push_back({&predicate, column, std::move(rows)});
  }

  void write_split_facts() {
    // A single shard has all the rows.
    if (partition_.count() == 1) return;
    for (const KeyedTable& table : keyed_) {
      const Cell functor = table.predicate->functor;
      add_line(common_, fmt::format("{}(({})/{}, {}, {}).", kSplitFact, database_.text(functor.name()),
                                    functor.arity(), table.column + 1, partition_.key_argument() + 1));
    }
  }

  void write_rows(std::size_t shard, OutputFile& file) {
    for (const auto& [predicate, column, rows] : keyed_) {
      if (rows[shard].empty()) add_line(file, declaration_of(*predicate));
      for (const std::uint32_t row : rows[shard])
        add_line(file, clause_text(predicate->functor, {.head = predicate->procedure.table->row(row)}));
    }
  }

  void write_models(std::span<const Example> models, OutputFile& file) {
    std::set<const wam::Predicate*> met;
    for (const Example& model : models) {
      add_line(file, fmt::format("begin({}).", database_.text(model.term)));
      for (const wam::Predicate* predicate : in_models_) {
        predicate->definition->for_each_own_clause(model.model, [&](const wam::ClauseSource& clause) {
          add_line(file, clause_text(predicate->functor, clause));
          met.insert(predicate);
        });
      }
      add_line(file, fmt::format("end({}).", database_.text(model.term)));
    }
    // What only other shards have must fail silently here too.
    for (const wam::Predicate* predicate : in_models_) {
      if (!met.contains(predicate)) add_line(file, declaration_of(*predicate));
    }
  }

  void write_examples(std::span<const Example> examples, const std::string& name) const {
    OutputFile file(folder_ / name);
    for (const Example& example : examples) {
      const std::string term = database_.text(example.term, {.priority = wam::Operator::kArgumentPriority});
      add_line(file, example.label == Label::None
                         ? wam::with_full_stop(term)
                         : fmt::format("{}({}).", example.label == Label::Positive ? "pos" : "neg", term));
    }
    file.commit();
  }

  // Returns the shard's entry in the manifest.
  nlohmann::ordered_json write_shard(std::size_t shard) {
    const auto of_shard =
        transformed(partition_.examples_of(shard), [&](std::size_t at) { return examples_[at]; });
    const std::string data = fmt::format("shard-{}.pl", shard + 1);
    OutputFile file(folder_ / data);
    nlohmann::ordered_json listed;
    if (of_shard.front().model != wam::kNoModel) {
      write_models(of_shard, file);
    } else {
      write_rows(shard, file);
      listed = fmt::format("shard-{}-examples.pl", shard + 1);
      write_examples(of_shard, listed.get<std::string>());
    }
    file.commit();
    return {{"data", data}, {"examples", listed}, {"runs", runs_of(partition_.examples_of(shard))}};
  }

  const wam::Database& database_;
  std::span<const Example> examples_;
  const Partition& partition_;
  fs::path folder_;
  OutputFile common_;
  std::vector<KeyedTable> keyed_;
  std::vector<std::string> split_;
  std::vector<const wam::Predicate*> in_models_;
  wam::Arena arena_;
};

}  // namespace

std::vector<std::string> write_shards(const wam::Database& database, std::span<const Example> examples,
                                      const Partition& partition, const fs::path& folder) {
  std::vector<std::string> split;
  write_whole_folder(folder, [&](const fs::path& draft) {
    split = ShardWriter(database, examples, partition, draft).write();
  });
  return split;
}

}  // namespace hotpack::runtime
