// Reads a CSV or TSV file as terms named after the file: facts, or examples. It throws SourceError.
#pragma once

#include "runtime/input/loader.hpp"

namespace hotpack::runtime::csv {

bool is_table_file(const std::filesystem::path& path);

class TableReader {
 public:
  TableReader(wam::Database& database, const Options& options, const Warn& warn,
              const Cancellation& cancellation)
      : database_(database), options_(options), warn_(warn), cancellation_(cancellation) {}

  void load_facts(wam::Source source);
  // A column that holds nothing but labels gives the examples theirs.
  std::vector<Example> read_examples(wam::Source source);

 private:
  void read(wam::Source source, bool are_examples, const std::function<void(Cell term, Label)>& take);

  wam::Database& database_;
  const Options& options_;
  const Warn& warn_;
  const Cancellation& cancellation_;
};

}  // namespace hotpack::runtime::csv
