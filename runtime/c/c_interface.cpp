// The C interface to engines, batches and answers, over the C++ one.
#include "runtime/c/handles.hpp"

using hotpack::c::attempt;
using hotpack::c::copy_for_c;

namespace {

static_assert(HOTPACK_NEGATIVE == int(hotpack::Label::Negative) &&
              HOTPACK_OUT_OF_SPACE == int(hotpack::Undecided::Cause::Memory));

hotpack::OpenEnd& open_end_of(hotpack_batch& batch, std::size_t query) {
  const auto found = batch.open_ends.find(query);
  if (found == batch.open_ends.end())
    throw hotpack::Error("query " + std::to_string(query) + " has no open end");
  return found->second;
}

std::size_t keep_open_end(hotpack_batch& batch, const hotpack::OpenEnd& end) {
  return batch.open_ends.emplace(end.query(), end).first->first;
}

hotpack_undecided undecided_at(std::span<const hotpack::Undecided> all, std::size_t index) {
  if (index >= all.size())
    throw hotpack::Error("this query has no undecided answer " + std::to_string(index));
  // Each reason is a whole std::string, and so ends in a zero.
  return {all[index].example, hotpack_cause(all[index].cause), &all[index].reason.front()};
}

}  // namespace

const char* hotpack_version() { return hotpack::version(); }

const char* hotpack_last_error() { return hotpack::c::last_error(); }

void hotpack_text_destroy(char* text) { delete[] text; }

hotpack_status hotpack_engine_create(hotpack_engine** engine) {
  return attempt({engine}, [&] { *engine = new hotpack_engine{hotpack::Engine(), {}}; });
}

void hotpack_engine_destroy(hotpack_engine* engine) {
  // A batch may keep the engine alive, but the handler's context may go now.
  if (engine != nullptr) hotpack_engine_on_warning(engine, nullptr, nullptr);
  delete engine;
}

hotpack_status hotpack_engine_set_option(hotpack_engine* engine, const char* name, const char* value) {
  return attempt({engine, name, value}, [&] {
    hotpack::Options options = engine->engine.options();
    hotpack::set_option(options, name, value);
    engine->engine.set_options(options);
  });
}

hotpack_status hotpack_engine_on_warning(hotpack_engine* engine, void (*handler)(const char*, void*),
                                         void* context) {
  return attempt({engine}, [&] {
    engine->engine.on_warning([=](const std::string& message) {
      if (handler != nullptr) handler(message.c_str(), context);
    });
  });
}

hotpack_status hotpack_engine_on_progress(hotpack_engine* engine, int (*handler)(double, void*),
                                          void* context) {
  return attempt({engine}, [&] {
    engine->on_progress = [=](double done) {
      if (handler != nullptr && handler(done, context) != 0) throw hotpack::Cancelled();
    };
  });
}

void hotpack_engine_cancel(hotpack_engine* engine) {
  if (engine != nullptr) engine->engine.cancel();
}

hotpack_status hotpack_engine_load(hotpack_engine* engine, const char* path) {
  return attempt({engine, path}, [&] { engine->engine.load(path); });
}

hotpack_status hotpack_engine_load_text(hotpack_engine* engine, const char* text) {
  return attempt({engine, text}, [&] { engine->engine.load_text(text); });
}

hotpack_status hotpack_engine_load_examples(hotpack_engine* engine, const char* path) {
  return attempt({engine, path}, [&] { engine->engine.load_examples(path); });
}

hotpack_status hotpack_engine_load_example_text(hotpack_engine* engine, const char* text) {
  return attempt({engine, text}, [&] { engine->engine.load_example_text(text); });
}

hotpack_status hotpack_engine_example_count(hotpack_engine* engine, size_t* count) {
  return attempt({engine, count}, [&] { *count = engine->engine.example_count(); });
}

hotpack_status hotpack_engine_example_text(hotpack_engine* engine, uint32_t example, char** text) {
  return attempt({engine, text}, [&] { *text = copy_for_c(engine->engine.example_text(example)); });
}

hotpack_status hotpack_engine_label(hotpack_engine* engine, uint32_t example, hotpack_label* label) {
  return attempt({engine, label}, [&] { *label = hotpack_label(engine->engine.label(example)); });
}

hotpack_status hotpack_engine_statistics(hotpack_engine* engine, char** json) {
  return attempt({engine, json}, [&] { *json = copy_for_c(engine->engine.statistics().json()); });
}

hotpack_status hotpack_batch_create(hotpack_engine* engine, hotpack_batch** batch) {
  return attempt({engine, batch}, [&] { *batch = new hotpack_batch{engine->engine.batch(), {}}; });
}

void hotpack_batch_destroy(hotpack_batch* batch) { delete batch; }

hotpack_status hotpack_batch_add(hotpack_batch* batch, const char* queries) {
  return attempt({batch, queries}, [&] { batch->batch.add(queries); });
}

hotpack_status hotpack_batch_add_open(hotpack_batch* batch, const char* text, size_t* query) {
  return attempt({batch, text, query}, [&] { *query = keep_open_end(*batch, batch->batch.add_open(text)); });
}

hotpack_status hotpack_batch_extend(hotpack_batch* batch, size_t query, const char* goals) {
  return attempt({batch, goals}, [&] { open_end_of(*batch, query).extend(goals); });
}

hotpack_status hotpack_batch_refine(hotpack_batch* batch, size_t query, const char* goals,
                                    size_t* refinement) {
  return attempt({batch, goals, refinement},
                 [&] { *refinement = keep_open_end(*batch, open_end_of(*batch, query).refine(goals)); });
}

hotpack_status hotpack_batch_select(hotpack_batch* batch, const uint32_t* examples, size_t count) {
  return attempt({batch, count == 0 ? static_cast<const void*>(batch) : examples},
                 [&] { batch->batch.select({examples, count}); });
}

hotpack_status hotpack_batch_size(const hotpack_batch* batch, size_t* size) {
  return attempt({batch, size}, [&] { *size = batch->batch.size(); });
}

hotpack_status hotpack_engine_cover(hotpack_engine* engine, const hotpack_batch* batch, size_t stop_after,
                                    hotpack_coverage** coverage) {
  return attempt({engine, batch, coverage}, [&] {
    *coverage = new hotpack_coverage{engine->engine.cover(batch->batch, {stop_after, engine->on_progress})};
  });
}

void hotpack_coverage_destroy(hotpack_coverage* coverage) { delete coverage; }

hotpack_status hotpack_coverage_examples(const hotpack_coverage* coverage, const uint32_t** examples,
                                         size_t* count) {
  return attempt({coverage, examples, count}, [&] {
    *examples = coverage->coverage.examples().data();
    *count = coverage->coverage.examples().size();
  });
}

hotpack_status hotpack_coverage_bits(const hotpack_coverage* coverage, size_t query, const uint64_t** words) {
  return attempt({coverage, words}, [&] { *words = coverage->coverage.bits(query).data(); });
}

hotpack_status hotpack_coverage_covered_count(const hotpack_coverage* coverage, size_t query, size_t* count) {
  return attempt({coverage, count}, [&] { *count = coverage->coverage.covered_count(query); });
}

hotpack_status hotpack_coverage_undecided_count(const hotpack_coverage* coverage, size_t query,
                                                size_t* count) {
  return attempt({coverage, count}, [&] { *count = coverage->coverage.undecided(query).size(); });
}

hotpack_status hotpack_coverage_undecided(const hotpack_coverage* coverage, size_t query, size_t index,
                                          hotpack_undecided* undecided) {
  return attempt({coverage, undecided},
                 [&] { *undecided = undecided_at(coverage->coverage.undecided(query), index); });
}

hotpack_status hotpack_engine_values(hotpack_engine* engine, const hotpack_batch* batch,
                                     hotpack_values** values) {
  return attempt({engine, batch, values}, [&] {
    *values = new hotpack_values{engine->engine.values(batch->batch, {engine->on_progress})};
  });
}

void hotpack_values_destroy(hotpack_values* values) { delete values; }

hotpack_status hotpack_values_examples(const hotpack_values* values, const uint32_t** examples,
                                       size_t* count) {
  return attempt({values, examples, count}, [&] {
    *examples = values->values.examples().data();
    *count = values->values.examples().size();
  });
}

hotpack_status hotpack_values_numbers(const hotpack_values* values, double* numbers, size_t count) {
  return attempt({values, count == 0 ? static_cast<const void*>(values) : numbers},
                 [&] { values->values.copy_numbers({numbers, count}); });
}

hotpack_status hotpack_values_text(const hotpack_values* values, size_t row, size_t query, char** text) {
  return attempt({values, text}, [&] { *text = copy_for_c(values->values.text(row, query)); });
}

hotpack_status hotpack_values_undecided_count(const hotpack_values* values, size_t query, size_t* count) {
  return attempt({values, count}, [&] { *count = values->values.undecided(query).size(); });
}

hotpack_status hotpack_values_undecided(const hotpack_values* values, size_t query, size_t index,
                                        hotpack_undecided* undecided) {
  return attempt({values, undecided},
                 [&] { *undecided = undecided_at(values->values.undecided(query), index); });
}
