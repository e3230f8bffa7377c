#include "hotpack/model.hpp"

#include "runtime/base/files/whole_file.hpp"
#include "runtime/base/values/term_stream.hpp"
#include "runtime/learn/models/ensemble_program.hpp"
#include "runtime/learn/models/rules_program.hpp"

namespace hotpack {
namespace {

// `read_each(visit)` goes through the clauses.
template <typename ReadEach>
Model read_model(const std::string& name, ReadEach read_each) {
  std::vector<SourceTerm> clauses;
  std::optional<tree::EnsembleReader> ensemble;
  bool has_rules = false;
  read_each([&](SourceTerm clause) {
    if (ensemble) return ensemble->read(clause);
    if (clause.term.is("hotpack_format", 2) && clause.term[0].is("ensemble", 0))
      ensemble.emplace(clause, name);
    has_rules |= clause.term.is("hotpack_format", 2) && clause.term[0].is("rules", 0);
    clauses.push_back(std::move(clause));
  });
  if (has_rules) return Model(tree::rules_from(clauses, name));
  return ensemble ? Model(ensemble->finish()) : Model(tree::tree_from(std::move(clauses), name));
}

}  // namespace

Model Model::parse(std::string_view program, const std::string& name) {
  return read_model(name, [&](const runtime::TermVisitor& visit) {
    runtime::parse_each_term(program, name, Dialect::Iso, visit);
  });
}

Model Model::load(const std::string& path) {
  return read_model(path, [&](const runtime::TermVisitor& visit) { runtime::read_each_term(path, visit); });
}

void Model::save(const std::string& path) const { runtime::write_whole_file(path, program()); }

Method Model::method() const {
  return tree() != nullptr ? Method::Tree : rules() != nullptr ? Method::Rules : ensemble()->method();
}

const Tree::Target& Model::target() const {
  return std::visit([](const auto& kept) -> const Tree::Target& { return kept.target(); }, kept_);
}

std::string Model::text() const {
  return std::visit([](const auto& kept) { return kept.text(); }, kept_);
}

std::string Model::json() const {
  return std::visit([](const auto& kept) { return kept.json(); }, kept_);
}

std::string Model::dot() const {
  return std::visit([](const auto& kept) { return kept.dot(); }, kept_);
}

std::string Model::svg() const {
  return std::visit([](const auto& kept) { return kept.svg(); }, kept_);
}

std::string Model::program() const {
  return std::visit([](const auto& kept) { return kept.program(); }, kept_);
}

}  // namespace hotpack
