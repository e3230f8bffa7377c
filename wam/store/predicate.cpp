#include "wam/store/predicate.hpp"

#include "wam/code/clause_compiler.hpp"
#include "wam/code/opcodes.hpp"

namespace hotpack::wam {
namespace {

// The base cases of a recursion must take part in clause selection, or it leaves choice points.
constexpr std::size_t kMaxRowsAsClauses = 16;

std::unique_ptr<Table> copy_of(const Table& table) {
  auto copy = std::make_unique<Table>(table.arity(), table.per_model());
  for (std::size_t row = 0; row < table.size(); ++row) copy->append(table.row(row), table.model_of(row));
  return copy;
}

}  // namespace

Predicate::Predicate(Cell name_and_arity, Module owner)
    : functor(name_and_arity),
      filter_bit(owner == Module::User ? filter_bit_of(functor) : 0),
      module(owner) {}

Predicate::~Predicate() = default;

void Predicate::serve_by(const Procedure& clauses, const std::optional<AnswerModes>& modes) {
  if (!modes) {
    procedure = clauses;
    return;
  }
  if (!tabling) tabling = std::make_unique<Tabling>(functor);
  tabling->code = {Word(Op::tabled_call), std::bit_cast<Word>(this)};
  tabling->modes = *modes;
  tabling->clauses.procedure = clauses;
  tabling->clauses.module = module;
  traits |= traits::kTabled;
  procedure = {.kind = Procedure::Kind::Control, .code = tabling->code.data()};
}

std::unique_ptr<Definition> Definition::copy(const Compile& compile, const Filter& drops) const {
  auto made = std::make_unique<Definition>(functor_);
  made->modes = modes;
  for (const Part& part : common_) {
    if (const auto* rule = std::get_if<std::unique_ptr<Clause>>(&part)) {
      if (!drops || !drops((*rule)->source)) made->add_rule(compile((*rule)->source), kNoModel);
      continue;
    }
    const Table& table = *std::get<std::unique_ptr<Table>>(part);
    for (std::size_t row = 0; row < table.size(); ++row) {
      if (!drops || !drops({table.row(row)}))
        made->table_for_fact(kNoModel)->append(table.row(row), kNoModel);
    }
  }
  if (model_facts_) made->model_facts_ = copy_of(*model_facts_);
  for (const auto& [model, rules] : model_rules_) {
    for (const auto& rule : rules) made->add_rule(compile(rule->source), model);
  }
  return made;
}

void Definition::add_rule(std::unique_ptr<Clause> clause, std::size_t model) {
  if (model == kNoModel) {
    common_.emplace_back(std::move(clause));
  } else {
    model_rules_[model].push_back(std::move(clause));
  }
}

Table* Definition::table_for_fact(std::size_t model) {
  if (model != kNoModel) {
    if (model_rules_.contains(model)) return nullptr;
    if (!model_facts_) model_facts_ = std::make_unique<Table>(functor_.arity(), true);
    return model_facts_.get();
  }
  if (common_.empty() || !std::holds_alternative<std::unique_ptr<Table>>(common_.back())) {
    common_.emplace_back(std::make_unique<Table>(functor_.arity(), false));
  }
  return std::get<std::unique_ptr<Table>>(common_.back()).get();
}

void Definition::for_each_clause(std::size_t model, const Visit& visit) const {
  for (const Part& part : common_) {
    if (const auto* table = std::get_if<std::unique_ptr<Table>>(&part)) {
      for (std::size_t row = 0; row < (*table)->size(); ++row) visit({(*table)->row(row)});
    } else {
      visit(std::get<std::unique_ptr<Clause>>(part)->source);
    }
  }
  for_each_own_clause(model, visit);
}

void Definition::for_each_own_clause(std::size_t model, const Visit& visit) const {
  if (model_facts_) {
    const Index& index = model_facts_->index_for(0);
    const Rows rows = index.rows(
        index.find([&](std::size_t /*key*/) { return Cell::integer(static_cast<std::int64_t>(model)); }));
    for (const Cell* row = rows.begin; row != rows.end; row += model_facts_->width())
      visit({{row, functor_.arity()}});
  }
  if (const auto block = model_rules_.find(model); block != model_rules_.end()) {
    for (const auto& rule : block->second) visit(rule->source);
  }
}

void Definition::for_each_rule(const Visit& visit) const {
  for (const Part& part : common_) {
    if (const auto* rule = std::get_if<std::unique_ptr<Clause>>(&part)) visit((*rule)->source);
  }
  for (const auto& [model, rules] : model_rules_) {
    for (const auto& rule : rules) visit(rule->source);
  }
}

absl::InlinedVector<const ClauseSource*, 4> Definition::few_rules() const {
  constexpr std::size_t kFew = 8;
  absl::InlinedVector<const ClauseSource*, 4> rules;
  if (common_.size() > kFew || has_model_clauses() || modes) return {};
  for (const Part& part : common_) {
    const auto* const rule = std::get_if<std::unique_ptr<Clause>>(&part);
    if (rule == nullptr) return {};
    rules.push_back(&(*rule)->source);
  }
  return rules;
}

std::size_t Definition::fact_count() const {
  std::size_t count = model_facts_ ? model_facts_->size() : 0;
  for (const Part& part : common_) {
    if (const auto* table = std::get_if<std::unique_ptr<Table>>(&part)) count += (*table)->size();
  }
  return count;
}

const Table* Definition::only_table() const {
  if (!model_rules_.empty()) return nullptr;
  if (common_.empty()) return model_facts_.get();
  const auto* const table = std::get_if<std::unique_ptr<Table>>(&common_.front());
  return table != nullptr && common_.size() == 1 && !model_facts_ ? table->get() : nullptr;
}

bool Definition::shares_small_terms() const {
  const Table* const table = only_table();
  if (table == nullptr || table->per_model() || table->size() > kMaxRowsAsClauses) return false;
  for (std::size_t row = 0; row < table->size(); ++row) {
    if (std::ranges::any_of(table->row(row), &Cell::is_compound)) return true;
  }
  return false;
}

const ClauseSelector& Definition::build_selector() {
  table_clauses_.clear();
  ClauseSelector::Clauses common;
  for (const Part& part : common_) {
    if (const auto* table = std::get_if<std::unique_ptr<Table>>(&part)) {
      add_clauses_for(**table, common);
    } else {
      common.push_back(std::get<std::unique_ptr<Clause>>(part).get());
    }
  }
  if (model_facts_) add_clauses_for(*model_facts_, common);
  HashMap<std::size_t, ClauseSelector::Clauses> by_model;
  for (const auto& [model, rules] : model_rules_) {
    for (const auto& rule : rules) by_model[model].push_back(rule.get());
  }
  return selector_.emplace(common, by_model);
}

void Definition::add_clauses_for(const Table& table, ClauseSelector::Clauses& clauses) {
  const auto add = [&](std::unique_ptr<Clause> clause) {
    clauses.push_back(table_clauses_.emplace_back(std::move(clause)).get());
  };
  if (table.per_model() || table.size() > kMaxRowsAsClauses) return add(compile_table_call(table));
  for (std::size_t row = 0; row < table.size(); ++row) {
    add(compile_clause(table.row(row), atoms::kTrue, 0, {}));
    table_clauses_.back()->source = {table.row(row)};
  }
}

}  // namespace hotpack::wam
