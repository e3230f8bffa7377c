#include "runtime/read/loader/loaded_files.hpp"

namespace hotpack::runtime {

void LoadedFiles::start_reading(const Path& file) {
  add(file);
  being_read_.push_back(&files_.at(file));
  last_defined_ = {};
}

void LoadedFiles::finish_reading() {
  being_read_.pop_back();
  last_defined_ = {};
}

void LoadedFiles::note_predicate(gc::Cell functor) {
  if (!being_read_.empty()) being_read_.back()->predicates.insert(functor);
  if (goals_loading_ > 0) renewed_.insert(functor);
  last_defined_ = functor;
}

std::vector<const HashSet<gc::Cell>*> LoadedFiles::predicates_by_file() const {
  std::vector<const HashSet<gc::Cell>*> predicates;
  predicates.reserve(files_.size());
  for (const auto& [path, file] : files_) predicates.push_back(&file.predicates);
  return predicates;
}

void LoadedFiles::start_goal() {
  if (goals_loading_++ > 0) return;
  ++goal_;
  renewed_.clear();
}

std::vector<gc::Cell> LoadedFiles::forget_for_consult(const Path& file) {
  const auto known = files_.find(file);
  if (goals_loading_ == 0 || known == files_.end() || known->second.goal == goal_ ||
      std::ranges::count(being_read_, &known->second) > 0)
    return {};
  std::vector<gc::Cell> replaced;
  for (const gc::Cell functor : known->second.predicates) {
    if (renewed_.insert(functor).second) replaced.push_back(functor);
  }
  files_.erase(known);
  return replaced;
}

}  // namespace hotpack::runtime
