// hotpack._core: the library, thinly. The Python files beside it give it its manners.
#include <pybind11/functional.h>
#include <pybind11/stl.h>

#include <map>
#include <variant>

#include "runtime/python/core/coverages.hpp"
#include "runtime/python/core/graphs.hpp"
#include "runtime/python/core/learning.hpp"
#include "runtime/python/core/shared_engine.hpp"
#include "runtime/python/core/sources.hpp"
#include "runtime/python/core/subsumption.hpp"
#include "runtime/python/core/tables.hpp"
#include "runtime/python/core/value_matrix.hpp"

namespace hotpack::python {
namespace {

using Handle = std::shared_ptr<SharedEngine>;
using Role = Sources::Role;
// Prolog text, or a term.
using Source = std::variant<std::string, Term>;

class SharedBatch {
 public:
  explicit SharedBatch(Handle owner)
      : owner_(std::move(owner)),
        state_(
            owner_->use([](Engine& engine) { return std::make_shared<State>(State{engine.batch(), {}}); })) {}
  ~SharedBatch() { owner_->discard_later(std::move(state_)); }
  SharedBatch(const SharedBatch&) = delete;
  SharedBatch& operator=(const SharedBatch&) = delete;

  // Each returns the query's place.
  std::size_t add_open(const Source& query) {
    return change(query, [&](const auto& source) { return state_->batch.add_open(source); });
  }
  std::size_t refine(std::size_t query, const Source& goals) {
    return change(goals, [&](const auto& source) { return state_->ends.at(query).refine(source); });
  }
  std::size_t extend(std::size_t query, const Source& goals) {
    return change(goals, [&](const auto& source) {
      state_->ends.at(query).extend(source);
      return state_->ends.at(query);
    });
  }

  std::vector<std::string> texts() const {
    return owner_->use([&](Engine& /*engine*/) {
      std::vector<std::string> texts;
      while (texts.size() < state_->batch.size()) texts.push_back(state_->batch.text(texts.size()));
      return texts;
    });
  }

  // Within SharedEngine::use.
  Batch& batch() const { return state_->batch; }
  const Handle& owner() const { return owner_; }

 private:
  struct State {
    Batch batch;
    std::map<std::size_t, OpenEnd> ends;
  };

  template <typename Change>
  std::size_t change(const Source& source, Change make_end) {
    return owner_->use([&](Engine& /*engine*/) {
      const OpenEnd end = std::visit(make_end, source);
      return state_->ends.emplace(end.query(), end).first->first;
    });
  }

  Handle owner_;
  std::shared_ptr<State> state_;
};

// A row for each item must mean a query for each item.
void add_one_each(Batch& batch, const Sources& queries) {
  for (std::size_t place = 0; place < queries.size(); ++place) {
    const auto name = [&] { return "<query " + std::to_string(place) + '>'; };
    try {
      std::visit([&](const auto& source) { batch.add(source); }, queries[place]);
    } catch (const InputError& error) {
      throw InputError({name(), error.place().line, error.place().column}, error.message());
    }
    if (batch.size() != place + 1)
      throw InputError({name()}, "expected one query, found " + std::to_string(batch.size() - place));
  }
}

// Returns `ask(engine, batch)`. `queries` is one text of any number, or a tuple of them.
template <typename Ask>
auto with_batch(SharedEngine& shared, py::handle queries, py::handle examples, Ask ask) {
  const std::optional<ExampleSet> chosen = example_set_of(examples);
  const bool is_text = py::isinstance<py::str>(queries);
  Sources sources;
  if (is_text) {
    sources.add(queries, Role::Query);
  } else {
    for (const py::handle query : queries.cast<py::tuple>()) sources.add(query, Role::Query);
  }
  return shared.use([&](Engine& engine) {
    Batch batch = engine.batch();
    is_text ? batch.add(std::get<std::string_view>(sources.only())) : add_one_each(batch, sources);
    if (chosen) batch.select(*chosen);
    return ask(engine, batch);
  });
}

py::tuple cover_queries(SharedEngine& shared, py::handle queries, py::handle examples, std::size_t stop_after,
                        const ProgressHandler& progress, std::uint64_t max_inferences) {
  const CoverOptions options{stop_after, borrow(progress), max_inferences};
  return parts_of(with_batch(shared, queries, examples, [&](Engine& engine, const Batch& batch) {
    return engine.cover(batch, options);
  }));
}

py::tuple find_values(SharedEngine& shared, py::handle queries, py::handle examples, bool as_objects,
                      const ProgressHandler& progress, std::uint64_t max_inferences) {
  const ValueOptions options{borrow(progress), max_inferences};
  return with_batch(shared, queries, examples,
                    [&](Engine& engine, const Batch& batch) {
                      ValueMatrix matrix(batch, as_objects);
                      engine.values_each(batch, [&](const Values& block) { matrix.add(block); }, options);
                      return matrix;
                    })
      .take_parts();
}

py::tuple cover_batch(const SharedBatch& shared, py::handle examples, std::size_t stop_after,
                      const ProgressHandler& progress, std::uint64_t max_inferences) {
  const CoverOptions options{stop_after, borrow(progress), max_inferences};
  const std::optional<ExampleSet> chosen = example_set_of(examples);
  return parts_of(shared.owner()->use([&](Engine& engine) {
    chosen ? shared.batch().select(*chosen) : shared.batch().select_all();
    return engine.cover(shared.batch(), options);
  }));
}

Row cover_one(SharedEngine& shared, py::handle query, py::handle examples, std::size_t stop_after,
              std::uint64_t max_inferences) {
  const Sources sources(query, Role::Query);
  const std::optional<ExampleSet> chosen = example_set_of(examples);
  return {shared.use([&](Engine& engine) {
    return engine.cover_one(sources.only(), chosen, {stop_after, {}, max_inferences});
  })};
}

bool covers_any(SharedEngine& shared, py::handle query, py::handle examples, std::uint64_t max_inferences) {
  const Sources sources(query, Role::Query);
  const std::optional<ExampleSet> chosen = example_set_of(examples);
  return shared.use(
      [&](Engine& engine) { return engine.covers_any(sources.only(), chosen, max_inferences); });
}

bool has_solution(SharedEngine& shared, py::handle body, std::uint64_t max_inferences) {
  const Sources sources(body, Role::Body);
  return shared.use([&](Engine& engine) { return engine.has_solution(sources.only(), max_inferences); });
}

py::list solve(SharedEngine& shared, const Term& goal, std::optional<std::size_t> limit) {
  const std::vector<Solution> found =
      shared.use([&](Engine& engine) { return engine.solve(goal, limit.value_or(SIZE_MAX)); });
  py::list solutions;
  for (const Solution& solution : found) {
    py::dict values;
    for (const auto& [name, value] : solution) values[py::str(name)] = from_term(value);
    solutions.append(values);
  }
  return solutions;
}

py::list predicates_of(SharedEngine& shared) {
  py::list summaries;
  for (const auto& [name, arity, facts, rules] :
       shared.use([](Engine& engine) { return engine.predicates(); }))
    summaries.append(py::make_tuple(name, arity, facts, rules));
  return summaries;
}

void add_facts(SharedEngine& shared, const std::string& name, const py::iterable& rows) {
  std::vector<Term> facts;
  for (const py::handle row : rows) {
    std::vector<Term> arguments;
    for (const py::handle value : row) arguments.push_back(to_term(value));
    facts.push_back(Term::compound(name, std::move(arguments)));
  }
  shared.use([&](Engine& engine) {
    for (const Term& fact : facts) engine.add_clause(fact);
  });
}

py::tuple find_all(SharedEngine& shared, py::handle pattern, const Term& query,
                   std::optional<ExampleNumber> example, std::optional<std::size_t> limit) {
  const auto [found, reason] = shared.use([&, term = to_term(pattern)](Engine& engine) {
    return engine.find_all(term, query, example, limit.value_or(SIZE_MAX));
  });
  return py::make_tuple(from_terms(found), py::bytes(reason));
}

// For a member of Engine whose arguments and result need no Python.
template <typename... Arguments, typename Member>
auto shared(Member member) {
  return [member](SharedEngine& self, Arguments... arguments) {
    return self.use([&](Engine& engine) { return (engine.*member)(arguments...); });
  };
}

void bind_engine(py::module_& module) {
  using Text = const std::string&;
  py::class_<SharedEngine, Handle>(module, "Engine")
      .def(py::init([](const std::map<std::string, std::string>& named) {
        Options options;
        for (const auto& [name, value] : named) set_option(options, name, value);
        const py::gil_scoped_release released;
        return std::make_shared<SharedEngine>(options);
      }))
      .def("load", shared<Text>(&Engine::load))
      .def("load_text", shared<Text, Text>(&Engine::load_text))
      .def("load_triples", shared<Text>(&Engine::load_triples))
      .def("load_examples", shared<Text>(&Engine::load_examples))
      .def("load_test_examples", shared<Text>(&Engine::load_test_examples))
      .def("load_example_text", shared<Text, Text>(&Engine::load_example_text))
      .def("add_clause", shared<const Term&>(&Engine::add_clause))
      .def("remove_clause", shared<const Term&>(&Engine::remove_clause))
      .def("remove_clauses", shared<const Term&>(&Engine::remove_clauses))
      .def("add_facts", add_facts)
      .def("add_table", add_table)
      .def("set_examples", set_examples)
      .def("use_schema", use_schema)
      .def("schema", [](SharedEngine& self) { return shared<>(&Engine::schema)(self).toml(); })
      .def("predicates", predicates_of)
      .def("is_defined", shared<Text, std::size_t>(&Engine::is_defined))
      .def(
          "add_examples",
          [](SharedEngine& self, const Term& pattern, const Term& goal, int label) {
            return self.use([&](Engine& engine) { return engine.add_examples(pattern, goal, Label(label)); });
          })
      .def("examples_labelled",
           [](SharedEngine& self, int label) {
             return shared<Label>(&Engine::examples_labelled)(self, Label(label));
           })
      .def("add_example",
           [](SharedEngine& self, py::handle example, int label) {
             return self.use([&, term = to_term(example)](Engine& engine) {
               return engine.add_example(term, Label(label));
             });
           })
      .def("example_count", shared<>(&Engine::example_count))
      .def("example",
           [](SharedEngine& self, ExampleNumber number) {
             return from_term(shared<ExampleNumber>(&Engine::example)(self, number));
           })
      .def("labels",
           [](SharedEngine& self) {
             return py::bytes(self.use([](Engine& engine) {
               std::string labels;
               for (ExampleNumber number = 1; number <= engine.example_count(); ++number)
                 labels += static_cast<char>(engine.label(number));
               return labels;
             }));
           })
      .def("cover", cover_queries)
      .def("values", find_values)
      .def("cover_one", cover_one)
      .def("covers_any", covers_any)
      .def("has_solution", has_solution)
      .def("solve", solve)
      .def("find_all", find_all)
      .def("learn", learn_model)
      .def("predict", predict_by)
      .def("model_features", features_by)
      .def("features", find_features)
      .def("settings", settings_of)
      .def("examples_are_models", shared<>(&Engine::examples_are_models))
      .def("write_shards",
           [](SharedEngine& self, Text folder, std::size_t count,
              const std::optional<std::vector<std::string>>& keyed) {
             return self.use([&](Engine& engine) { return engine.write_shards(folder, {count, keyed}); });
           })
      .def("statistics", [](SharedEngine& self) { return shared<>(&Engine::statistics)(self).json(); })
      .def("cancel", &SharedEngine::cancel);

  py::class_<SharedBatch>(module, "Batch")
      .def(py::init<Handle>())
      .def("add_open", &SharedBatch::add_open)
      .def("extend", &SharedBatch::extend)
      .def("refine", &SharedBatch::refine)
      .def("texts", &SharedBatch::texts)
      .def("cover", cover_batch);
}

// Text goes as bytes, since a file's name need not be UTF-8.
template <typename... Arguments>
void raise_error(const char* maker, const Arguments&... arguments) {
  const py::object error = py::module_::import("hotpack.errors").attr(maker)(arguments...);
  PyErr_SetObject(py::type::of(error).ptr(), error.ptr());
}

void translate_error(std::exception_ptr failure) {
  try {
    std::rethrow_exception(std::move(failure));
  } catch (const InputError& error) {
    raise_error("input_error", py::bytes(error.message()), py::bytes(error.place().file), error.place().line,
                error.place().column);
  } catch (const Cancelled&) {
    raise_error("Cancelled", "cancelled");
  } catch (const Stopped& error) {
    raise_error("stopped", name_of(error.cause()), py::bytes(error.reason()));
  } catch (const Error& error) {
    raise_error("error", py::bytes(error.what()));
  }
}

}  // namespace

PYBIND11_MODULE(_core, module) {
  module.attr("version") = version();
  note_main_thread();
  py::register_local_exception_translator(translate_error);
  bind_term(module);
  module.def("clause_term", [](py::handle clause) { return term_of(clause, Role::Clause); });
  module.def("body_term", [](py::handle body) { return term_of(body, Role::Body); });
  bind_answers(module);
  bind_doubles(module);
  bind_subsumption(module);
  bind_learning(module);
  bind_engine(module);
  bind_graphs(module);
}

}  // namespace hotpack::python
