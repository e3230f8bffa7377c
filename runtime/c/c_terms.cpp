// The part of the C interface that takes or gives single terms.
#include "runtime/c/handles.hpp"

using hotpack::Term;
using hotpack::c::attempt;

// NOLINTBEGIN(readability-identifier-naming): these are C's names
struct hotpack_example_set {
  std::optional<hotpack::ExampleSet> set;
};
struct hotpack_solutions {
  // A value as C reads it.
  struct Written {
    explicit Written(const Term& term) : text(term.text()), list(term) {
      for (const auto& [kind, number, name, whole, real] : list.tokens()) {
        const bool has_text = !name.empty() || (kind != Term::Kind::Integer && kind != Term::Kind::Float);
        // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): a TokenList ends each in a zero
        tokens.push_back({hotpack_kind(kind), number, has_text ? name.data() : nullptr, whole, real});
      }
    }

    std::string text;
    hotpack::TokenList list;
    std::vector<hotpack_token> tokens;
  };

  std::vector<hotpack::Solution> solutions;
  // Those that have been asked for.
  std::map<const Term*, Written> written = {};
};
struct hotpack_clause_pack {
  hotpack::ClausePack pack;
};
// NOLINTEND(readability-identifier-naming)

namespace {

static_assert(HOTPACK_VARIABLE == int(Term::Kind::Variable) && HOTPACK_ATOM == int(Term::Kind::Atom) &&
              HOTPACK_INTEGER == int(Term::Kind::Integer) && HOTPACK_FLOAT == int(Term::Kind::Float) &&
              HOTPACK_COMPOUND == int(Term::Kind::Compound) && HOTPACK_STRING == int(Term::Kind::String));

// C's term for the length of one call.
class GivenTerm {
 public:
  explicit GivenTerm(const hotpack_term& term) : text_(term.text) {
    if (text_ != nullptr) return;
    if (term.tokens == nullptr) throw hotpack::Error("a term has neither text nor tokens");
    tokens_.reserve(term.count);
    for (const auto& [kind, number, text, whole, real] : std::span(term.tokens, term.count)) {
      if (text == nullptr && (kind == HOTPACK_ATOM || kind == HOTPACK_COMPOUND || kind == HOTPACK_STRING))
        throw hotpack::Error("the token of an atom, a compound or a string needs its text");
      tokens_.push_back({Term::Kind(kind), number, text != nullptr ? text : "", whole, real});
    }
  }

  hotpack::TermSource source() const { return text_ != nullptr ? hotpack::TermSource(text_) : tokens_; }
  Term term(const hotpack_engine& engine) const {
    return text_ != nullptr ? Term::parse(text_, engine.engine.options().dialect) : hotpack::to_term(tokens_);
  }

 private:
  const char* text_;
  std::vector<hotpack::TermToken> tokens_;
};

const std::optional<hotpack::ExampleSet>& examples_in(const hotpack_example_set* set) {
  static const hotpack_example_set kAll;
  return (set != nullptr ? *set : kAll).set;
}

hotpack::Label label_from(hotpack_label label) {
  if (label > HOTPACK_NEGATIVE) throw hotpack::Error("there is no such label");
  return hotpack::Label(label);
}

void write_places(const std::vector<std::size_t>& found, size_t* places, size_t room, size_t& count) {
  if (places == nullptr && room > 0) throw hotpack::Error("an argument is NULL");
  std::copy_n(found.begin(), std::min(room, found.size()), places);
  count = found.size();
}

}  // namespace

hotpack_status hotpack_engine_add_clause(hotpack_engine* engine, hotpack_term clause) {
  return attempt({engine}, [&] { engine->engine.add_clause(GivenTerm(clause).term(*engine)); });
}

hotpack_status hotpack_engine_remove_clause(hotpack_engine* engine, hotpack_term clause, size_t* count) {
  return attempt({engine, count},
                 [&] { *count = engine->engine.remove_clause(GivenTerm(clause).term(*engine)) ? 1 : 0; });
}

hotpack_status hotpack_engine_remove_clauses(hotpack_engine* engine, hotpack_term pattern, size_t* count) {
  return attempt({engine, count},
                 [&] { *count = engine->engine.remove_clauses(GivenTerm(pattern).term(*engine)); });
}

hotpack_status hotpack_engine_add_examples(hotpack_engine* engine, hotpack_term pattern, hotpack_term goal,
                                           hotpack_label label, size_t* count) {
  return attempt({engine, count}, [&] {
    *count = engine->engine.add_examples(GivenTerm(pattern).term(*engine), GivenTerm(goal).term(*engine),
                                         label_from(label));
  });
}

hotpack_status hotpack_example_set_create(const uint32_t* examples, size_t count, hotpack_example_set** set) {
  return attempt({set, count == 0 ? static_cast<const void*>(set) : examples},
                 [&] { *set = new hotpack_example_set{hotpack::ExampleSet(std::span(examples, count))}; });
}

hotpack_status hotpack_engine_examples_labelled(hotpack_engine* engine, hotpack_label label,
                                                hotpack_example_set** set) {
  return attempt({engine, set}, [&] {
    *set = new hotpack_example_set{engine->engine.examples_labelled(label_from(label))};
  });
}

void hotpack_example_set_destroy(hotpack_example_set* set) { delete set; }

hotpack_status hotpack_batch_add_term(hotpack_batch* batch, hotpack_term query) {
  return attempt({batch}, [&] {
    const GivenTerm given(query);
    std::visit([&](const auto& source) { batch->batch.add(source); }, given.source());
  });
}

hotpack_status hotpack_batch_select_set(hotpack_batch* batch, const hotpack_example_set* set) {
  return attempt({batch}, [&] {
    const std::optional<hotpack::ExampleSet>& examples = examples_in(set);
    examples ? batch->batch.select(*examples) : batch->batch.select_all();
  });
}

hotpack_status hotpack_engine_cover_one(hotpack_engine* engine, hotpack_term query,
                                        const hotpack_example_set* set, size_t stop_after,
                                        uint64_t max_inferences, hotpack_coverage** coverage) {
  return attempt({engine, coverage}, [&] {
    *coverage = new hotpack_coverage{engine->engine.cover_one(
        GivenTerm(query).source(), examples_in(set), {stop_after, engine->on_progress, max_inferences})};
  });
}

hotpack_status hotpack_engine_covers_any(hotpack_engine* engine, hotpack_term query,
                                         const hotpack_example_set* set, uint64_t max_inferences,
                                         int* answer) {
  return attempt({engine, answer}, [&] {
    *answer = engine->engine.covers_any(GivenTerm(query).source(), examples_in(set), max_inferences) ? 1 : 0;
  });
}

hotpack_status hotpack_engine_has_solution(hotpack_engine* engine, hotpack_term body, uint64_t max_inferences,
                                           int* answer) {
  return attempt({engine, answer}, [&] {
    *answer = engine->engine.has_solution(GivenTerm(body).source(), max_inferences) ? 1 : 0;
  });
}

hotpack_status hotpack_engine_solve(hotpack_engine* engine, hotpack_term goal, size_t limit,
                                    hotpack_solutions** solutions) {
  return attempt({engine, solutions}, [&] {
    *solutions = new hotpack_solutions{engine->engine.solve(GivenTerm(goal).term(*engine), limit)};
  });
}

hotpack_status hotpack_solutions_count(const hotpack_solutions* solutions, size_t* count) {
  return attempt({solutions, count}, [&] { *count = solutions->solutions.size(); });
}

hotpack_status hotpack_solutions_value(hotpack_solutions* solutions, size_t solution, const char* variable,
                                       hotpack_term* value) {
  return attempt({solutions, variable, value}, [&] {
    if (solution >= solutions->solutions.size())
      throw hotpack::Error("there is no solution " + std::to_string(solution));
    const hotpack::Solution& values = solutions->solutions[solution];
    const auto found = std::ranges::find(values, variable, &hotpack::VariableValue::variable);
    if (found == values.end()) throw hotpack::Error(std::string("the goal has no variable ") + variable);
    const auto& written = solutions->written.try_emplace(&found->value, found->value).first->second;
    *value = {written.text.c_str(), written.tokens.data(), written.tokens.size()};
  });
}

void hotpack_solutions_destroy(hotpack_solutions* solutions) { delete solutions; }

hotpack_status hotpack_subsumes(hotpack_term general, hotpack_term specific, int* answer) {
  return attempt({answer}, [&] {
    *answer = hotpack::subsumes(GivenTerm(general).source(), GivenTerm(specific).source()) ? 1 : 0;
  });
}

hotpack_status hotpack_redundant_goals(hotpack_term clause, size_t* places, size_t room, size_t* count) {
  return attempt({count}, [&] {
    write_places(hotpack::redundant_goals(GivenTerm(clause).source()), places, room, *count);
  });
}

hotpack_status hotpack_reduce_clause(hotpack_term clause, char** text) {
  return attempt({text}, [&] {
    *text = hotpack::c::copy_for_c(hotpack::reduce_clause(GivenTerm(clause).source()).text());
  });
}

hotpack_status hotpack_clause_pack_create(hotpack_clause_pack** pack) {
  return attempt({pack}, [&] { *pack = new hotpack_clause_pack; });
}

void hotpack_clause_pack_destroy(hotpack_clause_pack* pack) { delete pack; }

hotpack_status hotpack_clause_pack_add(hotpack_clause_pack* pack, hotpack_term clause) {
  return attempt({pack}, [&] { pack->pack.add(GivenTerm(clause).source()); });
}

hotpack_status hotpack_clause_pack_subsuming(const hotpack_clause_pack* pack, hotpack_term specific,
                                             size_t* places, size_t room, size_t* count) {
  return attempt({pack, count}, [&] {
    write_places(pack->pack.subsuming(GivenTerm(specific).source()), places, room, *count);
  });
}
