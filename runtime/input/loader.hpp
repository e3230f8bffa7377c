// Loads Prolog text into the database: clauses, model blocks and directives. It throws SourceError.
#pragma once

#include <filesystem>
#include <set>

#include "runtime/input/examples.hpp"
#include "wam/text/reader.hpp"

namespace hotpack::runtime {

using Warn = std::function<void(const std::string& message)>;

class Loader {
 public:
  Loader(wam::Database& database, Examples& examples, Warn warn)
      : database_(database), examples_(examples), warn_(std::move(warn)) {}

  void load_file(const std::filesystem::path& path, const std::optional<wam::Place>& asked_at = std::nullopt);
  void load(wam::Source source);

 private:
  struct OpenBlock {
    std::size_t model;
    Cell name;
    wam::Place place;
  };

  void add(wam::StoredTerm term, const wam::Reader& reader);
  bool mark_block(wam::StoredTerm term, const wam::Reader& reader);
  void obey(Cell goal, std::uint32_t variables, const wam::Place& place);
  bool obey_known(Cell goal, const wam::Place& place);
  void consult(Cell files, const wam::Place& place);
  void declare(Cell indicators, const wam::Place& place);
  void define_operators(Cell goal, const wam::Place& place);
  void run(wam::StoredTerm goal, const wam::Place& place);
  std::string text(Cell term) const;

  wam::Database& database_;
  Examples& examples_;
  Warn warn_;
  std::set<std::filesystem::path> loaded_;
  std::optional<OpenBlock> block_;
};

}  // namespace hotpack::runtime
