#include "runtime/python/core/graphs.hpp"

#include <pybind11/functional.h>
#include <pybind11/stl.h>

#include "runtime/python/core/learning.hpp"

namespace hotpack::python {
namespace {

using TripleRows = std::vector<std::tuple<std::string, std::string, std::string>>;

std::vector<Triple> triples_of(TripleRows rows) {
  std::vector<Triple> triples;
  for (auto& [subject, relation, object] : rows)
    triples.push_back({std::move(subject), std::move(relation), std::move(object)});
  return triples;
}

TripleRows rows_of_triples(std::span<const Triple> triples) {
  TripleRows rows;
  for (const auto& [subject, relation, object] : triples) rows.emplace_back(subject, relation, object);
  return rows;
}

py::list mine(SharedEngine& shared, std::size_t max_atoms, double min_head_coverage, double min_pca,
              std::size_t min_head_size, std::vector<std::string> heads, const ProgressHandler& progress) {
  const MiningOptions options{max_atoms,     min_head_coverage, min_pca,
                              min_head_size, std::move(heads),  borrow(progress)};
  const MinedRules mined = shared.use([&](Engine& engine) { return engine.mine(options); });
  py::list rules;
  for (const MinedRule& rule : mined.rules)
    rules.append(py::make_tuple(mined.rule_text(rule), rule.head_coverage(), rule.standard_confidence(),
                                rule.pca_confidence(), rule.support, rule.body_size, rule.pca_body_size,
                                rule.is_subject_functional ? "?a" : "?b", mined.clause(rule)));
  return rules;
}

void learn_links(SharedEngine& shared, std::string settings, TripleRows validation, TripleRows test,
                 std::uint32_t seed, const ProgressHandler& progress, const py::function& keep) {
  LinkOptions options{.settings = std::move(settings),
                      .validation = triples_of(std::move(validation)),
                      .test = triples_of(std::move(test)),
                      .seed = seed,
                      .keeps_partial = true};
  std::optional<LearnedLinks> learned;
  const std::exception_ptr failure =
      learn_until_interrupted(shared, progress, [&](Engine& engine, ProgressHandler report) {
        options.on_progress = std::move(report);
        learned = engine.learn_links(options);
      });
  if (learned) keep(learned->model, learned->json(), learned->text());
  if (failure) std::rethrow_exception(failure);
  if (learned && learned->is_partial) throw Cancelled();
}

py::list predict_links(SharedEngine& shared, const LinkModel& model, TripleRows rows, std::size_t top) {
  std::vector<LinkQuestion> questions;
  for (Triple& triple : triples_of(std::move(rows)))
    questions.push_back({std::move(triple), {"<questions>", static_cast<unsigned>(questions.size() + 1)}});
  py::list all;
  for (const auto& answers :
       shared.use([&](Engine& engine) { return engine.predict_links(model, questions, top); })) {
    py::list own;
    for (const auto& [entity, score] : answers) own.append(py::make_tuple(entity, score));
    all.append(own);
  }
  return all;
}

py::list explain_link(SharedEngine& shared, const LinkModel& model, std::string subject, std::string relation,
                      std::string object) {
  const Triple triple{std::move(subject), std::move(relation), std::move(object)};
  py::list ends;
  for (const LinkExplanation& end :
       shared.use([&](Engine& engine) { return engine.explain_link(model, triple); })) {
    py::list reasons;
    for (const auto& [rule, hits, tries, facts] : end.reasons)
      reasons.append(py::make_tuple(rule, hits, tries, rows_of_triples(facts)));
    ends.append(py::make_tuple(end.rank, end.score, reasons, end.text()));
  }
  return ends;
}

}  // namespace

void bind_graphs(py::module_& module) {
  py::class_<LinkModel>(module, "LinkModel")
      .def_static("parse", &LinkModel::parse)
      .def_static("load", &LinkModel::load)
      .def("save", &LinkModel::save)
      .def("text", &LinkModel::text)
      .def("program", &LinkModel::program);
  module.def("add_triples", [](SharedEngine& shared, TripleRows rows) {
    shared.use([triples = triples_of(std::move(rows))](Engine& engine) { engine.add_triples(triples); });
  });
  module.def("read_triples", [](SharedEngine& shared, const std::string& path) {
    return rows_of_triples(shared.use([&](Engine& engine) { return engine.read_triples(path); }));
  });
  module.def("mine", mine);
  module.def("learn_links", learn_links);
  module.def("predict_links", predict_links);
  module.def("explain_link", explain_link);
}

}  // namespace hotpack::python
