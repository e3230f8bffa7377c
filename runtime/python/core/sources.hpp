// Python's queries, clauses and bodies as the library takes them: text, Terms, or tuples as tokens.
//
// In the notation of tuples, ("car", (0, 1)) is car(V0, V1), a pair of a head and a body is a rule, and a
// list or set of rules is a program.
#pragma once

#include <array>
#include <list>
#include <memory_resource>

#include "runtime/python/core/values.hpp"

namespace hotpack::python {

// It is made and dropped with the GIL. In between any thread may read it, whatever Python changes meanwhile.
class Sources {
 public:
  enum class Role : std::uint8_t { Query, Clause, Body };

  Sources();
  Sources(py::handle value, Role role) : Sources() { add(value, role); }

  // The value must outlive this. Raises TypeError or ValueError.
  void add(py::handle value, Role role);
  // One that is good only until the next add().
  TermSource operator[](std::size_t place) const;
  TermSource only() const { return (*this)[0]; }
  std::size_t size() const { return items_.size(); }

 private:
  struct Item {
    // Text, a Term, or else a range of the tokens.
    std::optional<std::string_view> text;
    const Term* term;
    std::size_t begin;
    std::size_t end;
  };

  // The items of a collection, as they are now.
  std::span<PyObject* const> items_of(py::handle collection, const char* expected);
  void add_program(py::handle rules);
  void add_clause(py::handle clause);
  void add_body(py::handle goals);
  void add_term(py::handle value);
  void add_compound(py::handle pair);
  void add_whole(const Term& term);

  // A small query needs no other memory.
  alignas(std::max_align_t) std::array<std::byte, 4096> room_;
  std::pmr::monotonic_buffer_resource memory_{room_.data(), room_.size()};
  std::pmr::vector<TermToken> tokens_{&memory_};
  std::pmr::vector<Item> items_{&memory_};
  std::pmr::vector<py::object> held_{&memory_};
  std::list<TokenList> wholes_;
  // Of the variables that Terms have brought into the current item. Their numbers follow those of tuples.
  std::vector<std::string_view> names_;
};

// Text is read with the standard operators.
Term term_of(py::handle value, Sources::Role role);

}  // namespace hotpack::python
