#include "runtime/cover/parts/part_cache.hpp"

namespace hotpack::runtime {

// The work on one batch.
class PartCache::Round {
 public:
  Round(PartCache& cache, const Task& task, PlanChooser& plans)
      : cache_(cache), task_(task), plans_(plans), number_(++cache.rounds_), chunks_(task.answers.chunks) {}

  void run() {
    split_queries();
    run_missing_parts();
    read_rows();
    for (std::size_t query = 0; query < task_.queries.size(); ++query) combine(query);
    // Whether a query with an undecided part gets as far as the fault shows only when it runs whole.
    if (!retried_.empty())
      task_.answers.copy_rows(*run_whole({}, retried_, task_.answers.examples), 0, retried_);
    for (const Use& use : uses_) {
      if (!use.decided || !use.part->lasting) use.part->answers = nullptr;
    }
  }

 private:
  struct Use {
    Part* part;
    // On the batch's examples.
    const Word* row = nullptr;
    bool decided = true;
  };

  void split_queries() {
    const std::span<const cfjit::Query> queries = task_.queries;
    ends_.reserve(queries.size());
    std::size_t earlier_places = 0;
    for (std::size_t query = 0; query < queries.size(); ++query) {
      const std::size_t known = query > 0 ? cfjit::identical_goals(queries[query], queries[query - 1]) : 0;
      const std::span<const QuerySplitter::Part> parts = cache_.splitter_.split(queries[query], known);
      if (parts.empty()) whole_.push_back(query);
      for (const auto [key, earlier] : parts)
        places_.push_back(key.empty() ? places_[earlier_places + earlier] : place_of(key));
      earlier_places = places_.size() - parts.size();
      ends_.push_back(places_.size());
    }
  }

  std::uint32_t place_of(PartKey key) {
    Part& part = cache_.obtain(key);
    if (std::exchange(part.round, number_) != number_) {
      part.place = static_cast<std::uint32_t>(uses_.size());
      uses_.push_back({&part});
    }
    return part.place;
  }

  bool has_same_examples(const Answers& answers) const { return answers.examples == task_.answers.examples; }

  const std::optional<Projection>& projection_from(const Answers& answers) {
    const auto [entry, is_new] = projections_.try_emplace(answers.examples.get());
    if (is_new) entry->second = Projection::between(*answers.examples, *task_.answers.examples);
    return entry->second;
  }

  void run_missing_parts() {
    const std::size_t selected = task_.answers.examples->size();
    std::vector<Part*> here;
    std::vector<Part*> everywhere;
    for (const Use& use : uses_) {
      Part& part = *use.part;
      if (part.answers != nullptr && (has_same_examples(*part.answers) || projection_from(*part.answers)))
        continue;
      const bool repays =
          part.answers != nullptr && 2 * (part.spent + selected) >= task_.examples.all().size();
      (repays ? everywhere : here).push_back(&part);
      part.spent += selected;
    }
    if (!here.empty() || !whole_.empty()) {
      std::unique_ptr<Answers> answers = run_whole(here, whole_, task_.answers.examples);
      task_.answers.copy_rows(*answers, here.size(), whole_);
      keep(std::move(answers), here);
    }
    if (!everywhere.empty()) keep(run_whole(everywhere, {}, task_.examples.numbers()), everywhere);
  }

  // The parts, and after them these queries of the batch.
  std::unique_ptr<Answers> run_whole(std::span<Part* const> parts, std::span<const std::size_t> queries,
                                     const Selection& examples) {
    wam::Arena arena;
    std::vector<cfjit::Query> pack;
    pack.reserve(parts.size() + queries.size());
    for (const Part* part : parts) pack.push_back(QuerySplitter::query_of(part->key, arena));
    for (const std::size_t query : queries) pack.push_back(task_.queries[query]);
    auto answers = std::make_unique<Answers>(pack.size(), examples);
    plans_.cover({pack, task_.examples, *answers, parts.size()});
    return answers;
  }

  void keep(std::unique_ptr<Answers> answers, std::span<Part* const> parts) {
    if (parts.empty()) return;
    for (std::uint32_t row = 0; row < parts.size(); ++row) {
      parts[row]->answers = answers.get();
      parts[row]->row = row;
      uses_[parts[row]->place].decided = !answers->undecided.contains(row);
    }
    answers->undecided.clear();
    answers->reasons.clear();
    const bool shares_examples =
        !cache_.matrices_.empty() && cache_.matrices_.back()->examples == answers->examples;
    cache_.bytes_ += sizeof(Answers) + (answers->bits.size() * sizeof(Word)) +
                     (shares_examples ? 0 : answers->examples->size() * sizeof(ExampleNumber));
    cache_.matrices_.push_back(std::move(answers));
  }

  void read_rows() {
    const auto projected =
        std::ranges::count_if(uses_, [&](const Use& use) { return !has_same_examples(*use.part->answers); });
    projected_.resize(static_cast<std::size_t>(projected) * chunks_);
    Word* next = projected_.data();
    for (Use& use : uses_) {
      const Answers& answers = *use.part->answers;
      use.row = &answers.bits[use.part->row * answers.chunks];
      if (has_same_examples(answers)) continue;
      if (const std::optional<Projection>& projection = projection_from(answers))
        projection->apply(use.row, next);
      use.row = std::exchange(next, next + chunks_);
    }
  }

  void combine(std::size_t query) {
    const std::size_t first = query == 0 ? 0 : ends_[query - 1];
    const auto places = std::span(places_).subspan(first, ends_[query] - first);
    if (places.empty()) return;
    if (!std::ranges::all_of(places, [&](std::uint32_t place) { return uses_[place].decided; }))
      return retried_.push_back(query);
    Word* const row = &task_.answers.word(query, 0);
    std::copy_n(uses_[places.front()].row, chunks_, row);
    for (const std::uint32_t place : places.subspan(1))
      std::transform(row, row + chunks_, uses_[place].row, row, std::bit_and<>());
  }

  PartCache& cache_;
  const Task& task_;
  PlanChooser& plans_;
  std::uint64_t number_;
  std::size_t chunks_;
  std::vector<Use> uses_;
  // The parts of all queries, as places in uses_, and where each query's end.
  std::vector<std::uint32_t> places_;
  std::vector<std::size_t> ends_;
  // Queries that cannot be split, and queries with an undecided part.
  std::vector<std::size_t> whole_;
  std::vector<std::size_t> retried_;
  HashMap<const void*, std::optional<Projection>> projections_;
  std::vector<Word> projected_;
};

std::size_t PartCache::KeyTraits::operator()(PartKey key) const {
  Word hash = 0;
  for (const Cell cell : key) hash = wam::mix(hash, cell.bits());
  return hash ^ (hash >> 32);
}

PartCache::Part& PartCache::obtain(PartKey key) {
  if (const auto known = parts_.find(key); known != parts_.end()) return **known;
  Cell* const copy = arena_.allocate(key.size());
  std::ranges::copy(key, copy);
  Part* const part = arena_.make<Part>();
  *part = {{copy, key.size()}, splitter_.is_lasting(key)};
  bytes_ += sizeof(Part) + key.size_bytes() + (2 * sizeof(Part*));
  parts_.insert(part);
  return *part;
}

void PartCache::cover(const Task& task, PlanChooser& plans) {
  if (std::exchange(database_version_, database_.version()) != database_.version() || bytes_ > max_bytes_)
    clear();
  try {
    Round(*this, task, plans).run();
  } catch (...) {
    clear();
    throw;
  }
}

void PartCache::clear() {
  parts_.clear();
  matrices_.clear();
  arena_.clear();
  splitter_.clear();
  bytes_ = 0;
}

}  // namespace hotpack::runtime
