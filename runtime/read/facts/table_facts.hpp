// The tables of the data, and the facts that have been made of them.
#pragma once

#include <deque>

#include "runtime/read/facts/row_maker.hpp"

namespace hotpack::runtime {

class TableFacts {
 public:
  struct Source {
    Table table;
    // Of its file. Empty for a table from memory.
    std::filesystem::path identity;
    // What its facts were made by, if they have been.
    std::optional<RowPlan> plan = {};
  };

  explicit TableFacts(wam::Database& database) : database_(database) {}

  std::deque<Source>& sources() { return sources_; }
  const std::deque<Source>& sources() const { return sources_; }

  // Makes the source's facts, or makes them anew if the plan has changed. Those that have been removed
  // meanwhile stay away.
  void make(Source& source, const RowPlan& plan, const std::function<void()>& check_cancelled);

 private:
  std::vector<bool> remove(RowMaker& rows, std::size_t count);

  wam::Database& database_;
  std::deque<Source> sources_;
};

}  // namespace hotpack::runtime
