// Which files have been loaded, and what each has defined. A file is loaded once, unless a later goal
// consults it: then it replaces what it gave before, and so do the files that it consults.
#pragma once

#include <filesystem>
#include <map>

#include "wam/term/term.hpp"

namespace hotpack::runtime {

class LoadedFiles {
 public:
  // All take the identity of a file.
  using Path = std::filesystem::path;

  bool contains(const Path& file) const { return files_.contains(file); }
  // Returns whether it is new.
  bool add(const Path& file) { return files_.try_emplace(file, File{.goal = goal_}).second; }
  // Between these two, the clauses are that file's.
  void start_reading(const Path& file);
  void finish_reading();
  // Returns whether the predicate is another than that of the last clause.
  bool note_clause(gc::Cell functor) {
    if (functor == last_defined_) return false;
    note_predicate(functor);
    return true;
  }

  std::vector<const HashSet<gc::Cell>*> predicates_by_file() const;

  bool is_for_goal() const { return goals_loading_ > 0; }
  void start_goal();
  void finish_goal() { --goals_loading_; }
  // If the file is to be loaded again, forgets it, and returns the predicates whose clauses must go.
  std::vector<gc::Cell> forget_for_consult(const Path& file);

 private:
  struct File {
    // The number of the goal that was the newest when it was loaded.
    std::size_t goal;
    HashSet<gc::Cell> predicates = {};
  };

  void note_predicate(gc::Cell functor);

  std::map<Path, File> files_;
  std::vector<File*> being_read_;
  gc::Cell last_defined_;
  std::size_t goal_ = 0;
  std::size_t goals_loading_ = 0;
  // Their clauses are the newest goal's, which another file of that goal must not replace.
  HashSet<gc::Cell> renewed_;
};

}  // namespace hotpack::runtime
