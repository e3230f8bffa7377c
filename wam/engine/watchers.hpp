// What waits for a binding, a cut or the end of a limit: attributed variables, the cleanups of
// setup_call_cleanup/3, and the limits that a program sets itself.
//
// An attributed variable is an ordinary unbound cell among the heap's pinned ones. Those count as older than
// all others, so any code binds a plain variable to it and not the reverse, and always trails its binding. A
// wake point then finds it on the trail. No instruction that binds needs to know of it.
#pragma once

#include "wam/engine/stacks.hpp"

namespace hotpack::wam {

class Watchers final : public gc::ScopedRootSource {
 public:
  Watchers(gc::Heap& heap, Stacks& stacks);

  // A list of Key-Value. Null unless the term, which is dereferenced, is an attributed variable.
  Cell* attributes_of(Cell term) const {
    return term.is_ref() && is_variable(term.address()) ? &variable_at(term.address()).attributes : nullptr;
  }
  // For an unbound variable. Throws std::bad_alloc if there are too many.
  void set_attributes(Cell variable, Cell attributes);
  bool has_variables() const { return header_.variables != Cell::integer(0); }

  // The goal is to run when the newest choice point is cut away.
  void add_cleanup(OwnedTerm goal) { cleanups_.push_back({stacks_.choice, std::move(goal)}); }
  // For backtracking into that choice point.
  void drop_cleanup();
  bool has_cleanups() const { return !cleanups_.empty(); }
  void forget_cleanups() { cleanups_.clear(); }

  bool has_woken();
  // Attributes-Value for each variable that has been bound since the last time, in that order.
  Cell take_bindings();
  // Empty if none is due.
  std::optional<OwnedTerm> take_cleanup();

  // These two change by Stacks::assign. The first is [] or '$limit'(Kind, End, Ball, Outer); the second is a
  // list of Key-Value for the library.
  Cell& limits() const { return header_.limits; }
  Cell& scratch() const { return header_.scratch; }
  // The global variables whose terms are on the heap, or []. Backtracking does not restore it.
  Cell& globals() const { return header_.globals; }

  void add_roots(gc::RootSet& roots) override;

 private:
  struct Header {
    // How many there are.
    Cell variables = Cell::integer(0);
    // On the trail it says that all the bindings before it have been dealt with.
    Cell mark;
    Cell limits = atoms::kNil;
    Cell scratch = atoms::kNil;
    Cell globals = atoms::kNil;
  };
  struct Variable {
    Cell value;
    Cell attributes;
    // Bound once the binding of the value has been taken.
    Cell is_taken;
  };
  struct Cleanup {
    const Choice* choice;
    OwnedTerm goal;
  };

  bool is_variable(const Cell* cell) const {
    return cell >= &all_.front().value && cell < &all_.back().value;
  }
  Variable& variable_at(const Cell* cell) const {
    return all_[static_cast<std::size_t>(cell - &all_.front().value) / 3];
  }
  std::span<const Cell> unmarked_trail() const;
  // Null unless the entry is the binding of a variable, and has not been taken.
  Variable* woken_by(Cell entry) const;
  bool is_cleanup_due() const { return has_cleanups() && stacks_.choice < cleanups_.back().choice; }

  gc::Heap& heap_;
  Stacks& stacks_;
  Header& header_;
  std::span<Variable> all_;
  std::vector<Cleanup> cleanups_;
};

}  // namespace hotpack::wam
