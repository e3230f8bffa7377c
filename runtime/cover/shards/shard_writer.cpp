#include "runtime/cover/shards/shard_writer.hpp"

#include <fmt/core.h>

#include <fstream>
#include <nlohmann/json.hpp>

#include "runtime/base/files/whole_file.hpp"
#include "wam/text/writer.hpp"

namespace hotpack::runtime {
namespace {

namespace fs = std::filesystem;

constexpr int kShardFormatVersion = 1;

std::string quotes_directive(wam::DoubleQuotes meaning) {
  return fmt::format(":- set_prolog_flag(double_quotes, {}).", wam::kDoubleQuotesNames[std::size_t(meaning)]);
}

bool holds_string(Cell stored) {
  for (wam::TermStack pending{stored}; !pending.empty();) {
    const Cell term = pending.back();
    pending.pop_back();
    if (term.is_string()) return true;
    pending.insert(pending.end(), term.arguments().begin(), term.arguments().end());
  }
  return false;
}

// Opened only to append a large piece, since there may be more shards than a process may have files open.
class GrowingFile {
 public:
  explicit GrowingFile(fs::path path) : path_(std::move(path)) {}

  void add_line(std::string_view line) {
    constexpr std::size_t kPieceBytes = std::size_t{256} << 10;
    pending_.append(line) += '\n';
    if (pending_.size() >= kPieceBytes) flush();
  }

  // Returns the file's name.
  std::string flush() {
    std::ofstream file(path_, std::ios::app | std::ios::binary);
    if (!(file << pending_ << std::flush))
      throw InputError({path_}, "cannot write this file: " + std::generic_category().message(errno));
    pending_.clear();
    return path_.filename();
  }

 private:
  fs::path path_;
  std::string pending_;
};

class ShardWriter {
 public:
  ShardWriter(const wam::Database& database, std::span<const Example> examples, const Partition& partition,
              const fs::path& folder)
      : database_(database),
        examples_(examples),
        partition_(partition),
        folder_(folder),
        common_(folder / "common.pl") {
    for (std::size_t shard = 0; shard < partition.count(); ++shard)
      shards_.emplace_back(folder / fmt::format("shard-{}.pl", shard + 1));
  }

  std::vector<std::string> write() {
    for (const std::string& library : database_.imported_libraries())
      common_.add_line(fmt::format(":- use_module(library({})).", library));
    // A file of examples has no directives.
    if (std::ranges::any_of(examples_,
                            [&](const Example& example) { return would_be_misread(example.term); }))
      throw Error("the examples hold strings, so the flag double_quotes must be left as string");
    write_syntax();
    for (const wam::Predicate* predicate : database_.predicates(wam::Module::User)) {
      if (predicate->definition && !is_expansion(*predicate)) write_predicate(*predicate);
    }
    nlohmann::ordered_json manifest{{"format", kShardFormatVersion},
                                    {"examples", examples_.size()},
                                    {"common", common_.flush()},
                                    {"split", split_}};
    for (std::size_t shard = 0; shard < shards_.size(); ++shard)
      manifest["shards"].push_back(write_examples(shard));
    // It comes last, so a folder that has it is whole.
    write_whole_file(folder_ / "shards.json", manifest.dump(2) + '\n');
    return split_;
  }

 private:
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
    for (const std::string& directive : directives) common_.add_line(directive);
    if (const wam::DoubleQuotes meaning = database_.syntax().double_quotes();
        meaning != wam::DoubleQuotes::Codes)
      common_.add_line(quotes_directive(meaning));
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
    if (predicate.dynamic) common_.add_line(declaration_of(predicate));
    if (predicate.tabling) common_.add_line(table_directive_of(predicate));
    const std::optional<std::size_t> column = partition_.key_column(predicate);
    std::vector<bool> is_defined(shards_.size());
    predicate.definition->for_each_clause(wam::kNoModel, [&](const wam::ClauseSource& clause) {
      const std::string text = clause_text(predicate.functor, clause);
      if (!column) return common_.add_line(text);
      // A row that is no example's may be any example's concern.
      const Partition::Shards* const owners = partition_.shards_of(clause.head[*column]);
      for (std::size_t at = 0; at < (owners != nullptr ? owners->size() : shards_.size()); ++at) {
        const std::size_t shard = owners != nullptr ? (*owners)[at] : at;
        shards_[shard].add_line(text);
        is_defined[shard] = true;
      }
    });
    const bool in_models =
        examples_.front().model != wam::kNoModel && predicate.definition->has_model_clauses();
    if (!column && !in_models) return;
    split_.push_back(database_.indicator(predicate.functor));
    if (in_models) in_models_.push_back(&predicate);
    for (std::size_t shard = 0; shard < shards_.size() && column; ++shard) {
      if (!is_defined[shard]) shards_[shard].add_line(declaration_of(predicate));
    }
  }

  void write_models(std::span<const Example> models, GrowingFile& file) {
    std::set<const wam::Predicate*> met;
    for (const Example& model : models) {
      file.add_line(fmt::format("begin({}).", database_.text(model.term)));
      for (const wam::Predicate* predicate : in_models_) {
        predicate->definition->for_each_own_clause(model.model, [&](const wam::ClauseSource& clause) {
          file.add_line(clause_text(predicate->functor, clause));
          met.insert(predicate);
        });
      }
      file.add_line(fmt::format("end({}).", database_.text(model.term)));
    }
    // What only other shards have must fail silently here too.
    for (const wam::Predicate* predicate : in_models_) {
      if (!met.contains(predicate)) file.add_line(declaration_of(*predicate));
    }
  }

  // Returns the shard's entry in the manifest.
  nlohmann::ordered_json write_examples(std::size_t shard) {
    const std::size_t first = partition_.first_example(shard);
    const auto of_shard = examples_.subspan(first, partition_.first_example(shard + 1) - first);
    nlohmann::ordered_json listed;
    if (of_shard.front().model != wam::kNoModel) {
      write_models(of_shard, shards_[shard]);
    } else {
      GrowingFile file(folder_ / fmt::format("shard-{}-examples.pl", shard + 1));
      for (const Example& example : of_shard) {
        const std::string term = database_.text(example.term, {.priority = wam::Operator::kArgumentPriority});
        file.add_line(example.label == Label::None
                          ? wam::with_full_stop(term)
                          : fmt::format("{}({}).", example.label == Label::Positive ? "pos" : "neg", term));
      }
      listed = file.flush();
    }
    return {{"data", shards_[shard].flush()},
            {"examples", listed},
            {"first", first + 1},
            {"count", of_shard.size()}};
  }

  const wam::Database& database_;
  std::span<const Example> examples_;
  const Partition& partition_;
  fs::path folder_;
  GrowingFile common_;
  std::vector<GrowingFile> shards_;
  std::vector<std::string> split_;
  std::vector<const wam::Predicate*> in_models_;
  wam::Arena arena_;
};

}  // namespace

std::vector<std::string> write_shards(const wam::Database& database, std::span<const Example> examples,
                                      const Partition& partition, const fs::path& folder) {
  std::error_code failure;
  fs::create_directories(folder, failure);
  if (failure) throw InputError({folder}, "cannot make this folder: " + failure.message());
  if (!fs::is_empty(folder, failure))
    throw InputError({folder}, "this folder is not empty, and nothing in it will be overwritten");
  return ShardWriter(database, examples, partition, folder).write();
}

}  // namespace hotpack::runtime
