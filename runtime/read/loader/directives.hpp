// The directives of one file. Those that concern loading are obeyed here; any other is proved as a goal.
#pragma once

#include "runtime/read/loader/loader.hpp"

namespace hotpack::runtime {

class Directives {
 public:
  explicit Directives(Loader& loader) : loader_(loader) {}

  void obey(wam::StoredTerm directive, const wam::Place& place);
  // For one that a goal has given, and that the user's own predicates cannot stand for.
  void obey_goal(wam::StoredTerm directive, const wam::Place& place);
  bool is_conditional(Cell directive) const;
  // Whether the terms now being read are in a branch of if/else/endif that is not taken.
  bool is_skipping() const { return !conditions_.empty() && !conditions_.back().taking; }
  // At the end of the file: runs its initialization goals.
  void finish();

  // The predicates that have rules with =>, in the order of the file.
  std::vector<Cell> with_matching_rules;

 private:
  struct Condition {
    wam::Place place;
    bool taking;
    // Whether no later branch may be taken.
    bool settled;
  };

  bool obey_conditional(wam::StoredTerm directive, const wam::Place& place);
  bool obey_known(wam::StoredTerm directive, const wam::Place& place);
  // `how` is the name of the directive.
  void load_files(Cell files, const wam::Place& place, std::string_view how);
  void import_library(Cell name, const wam::Place& place);
  // Those of a list or a conjunction, or the term itself, each with its module.
  std::vector<wam::Qualified> items_of(Cell term);
  // In the database. None unless it is Name/Arity or Name//Arity.
  Cell functor_indicated(wam::Qualified indicator);
  void declare_module(Cell header, const wam::Place& place);
  void declare_exports(Cell exports, const wam::Place& place);
  void declare_dynamic(Cell indicators, const wam::Place& place);
  void declare_known(Cell indicators);
  void declare_tabled(Cell specifications, const wam::Place& place);
  wam::AnswerMode answer_mode(Cell mode, const wam::Place& place) const;
  // Whether a directive that has stopped was meant to change the clauses, or what they mean.
  bool shapes_data(Cell goal, std::string_view reason_for_stop) const;
  bool prove(wam::StoredTerm goal, const wam::Place& place, bool may_fail = false);
  std::string_view name_of(Cell term) const;

  Loader& loader_;
  std::vector<Condition> conditions_;
  bool is_for_goal_ = false;
  wam::Arena arena_;
  std::vector<std::pair<wam::StoredTerm, wam::Place>> initializations_;
};

}  // namespace hotpack::runtime
