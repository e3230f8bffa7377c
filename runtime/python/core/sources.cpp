#include "runtime/python/core/sources.hpp"

#include <algorithm>
#include <charconv>

namespace hotpack::python {
namespace {

constexpr std::uint32_t kFirstNamed = std::uint32_t{1} << 31;

[[noreturn]] void refuse(const char* expected, py::handle found) {
  throw py::type_error(std::string("expected ") + expected + ", found " + std::string(py::repr(found)));
}

bool is_text(py::handle value) { return PyUnicode_Check(value.ptr()); }
bool is_tuple(py::handle value) { return PyTuple_Check(value.ptr()); }
bool is_pair(py::handle value) { return is_tuple(value) && PyTuple_GET_SIZE(value.ptr()) == 2; }
py::handle item_of(py::handle tuple, Py_ssize_t place) { return PyTuple_GET_ITEM(tuple.ptr(), place); }
bool is_literal(py::handle value) { return is_pair(value) && is_text(item_of(value, 0)); }
// NumPy's too.
bool is_whole_number(py::handle value) {
  return PyLong_CheckExact(value.ptr()) ||
         (!is_tuple(value) && PyIndex_Check(value.ptr()) != 0 && !PyBool_Check(value.ptr()));
}
bool is_list_or_set(py::handle value) { return PyAnySet_Check(value.ptr()) || PyList_Check(value.ptr()); }
bool is_term(py::handle value) {
  return !is_tuple(value) && !is_list_or_set(value) && py::isinstance<Term>(value);
}

std::string_view text_of(py::handle text) {
  Py_ssize_t size = 0;
  const char* const bytes = PyUnicode_AsUTF8AndSize(text.ptr(), &size);
  if (bytes == nullptr) throw py::error_already_set();
  return {bytes, static_cast<std::size_t>(size)};
}

TermToken variable_of(py::handle value) {
  const Py_ssize_t number = PyNumber_AsSsize_t(value.ptr(), nullptr);
  if (number >= 0 && number < kFirstNamed) return TermToken::variable(static_cast<std::uint32_t>(number));
  if (PyErr_Occurred() != nullptr) throw py::error_already_set();
  const std::string digits = py::str(value);
  throw py::value_error(digits + " is not the number of a variable; for the constant, give Term.of(" +
                        digits + ')');
}

// A Term's V3 is the tuples' 3.
std::optional<std::uint32_t> number_in(std::string_view name) {
  std::uint32_t number = 0;
  std::from_chars(&name.front() + 1, &name.back() + 1, number);
  return number < kFirstNamed && name == 'V' + std::to_string(number) ? std::optional(number) : std::nullopt;
}

}  // namespace

// NOLINTNEXTLINE(cppcoreguidelines-pro-type-member-init): the room needs no clearing
Sources::Sources() {
  constexpr std::size_t kUsualTokens = 80;
  tokens_.reserve(kUsualTokens);
}

TermSource Sources::operator[](std::size_t place) const {
  const Item& item = items_[place];
  if (item.text) return *item.text;
  if (item.term != nullptr) return *item.term;
  return TermTokens(tokens_).subspan(item.begin, item.end - item.begin);
}

void Sources::add(py::handle value, Role role) {
  Item item{std::nullopt, nullptr, tokens_.size(), 0};
  names_.clear();
  if (is_text(value)) {
    item.text = text_of(value);
  } else if (is_term(value)) {
    item.term = &value.cast<const Term&>();
  } else if (role == Role::Body && !(is_pair(value) && item_of(value, 0).is_none())) {
    add_body(value);
  } else if (role == Role::Query && is_list_or_set(value)) {
    add_program(value);
  } else {
    add_clause(value);
  }
  item.end = tokens_.size();
  items_.push_back(item);
}

std::span<PyObject* const> Sources::items_of(py::handle collection, const char* expected) {
  if (!is_tuple(collection)) {
    if (!is_list_or_set(collection) && (is_text(collection) || !py::isinstance<py::iterable>(collection)))
      refuse(expected, collection);
    collection = held_.emplace_back(py::reinterpret_steal<py::object>(PySequence_Tuple(collection.ptr())));
    if (!collection) throw py::error_already_set();
  }
  return {PySequence_Fast_ITEMS(collection.ptr()),
          static_cast<std::size_t>(PyTuple_GET_SIZE(collection.ptr()))};
}

void Sources::add_program(py::handle rules) {
  tokens_.push_back(TermToken::compound("program", 1));
  std::optional<TermToken> entry;
  for (const py::handle rule : items_of(rules, "rules")) {
    tokens_.push_back(TermToken::compound(".", 2));
    const std::size_t start = tokens_.size();
    add_clause(rule);
    const TermToken& head =
        tokens_[start + (tokens_[start].text == ":-" && tokens_[start].arity() == 2 ? 1 : 0)];
    if (!entry) entry = head;
    if (PyAnySet_Check(rules.ptr()) && (head.text != entry->text || head.arity() != entry->arity()))
      throw py::value_error(
          "a set has no first rule to get the examples; give rules of several predicates as a list");
  }
  tokens_.push_back(TermToken::atom("[]"));
}

void Sources::add_clause(py::handle clause) {
  if (is_literal(clause) && text_of(item_of(clause, 0)).ends_with(')'))
    refuse("a literal or a Term as the head, and not its text", clause);
  if (is_literal(clause) || is_term(clause)) return add_term(clause);
  if (is_text(clause))
    refuse("a Term or a tuple, since a program as text is one str: program([...])", clause);
  if (!is_pair(clause)) refuse("a Term, a literal (name, arguments) or a rule (head, body)", clause);
  const py::handle head = item_of(clause, 0);
  tokens_.push_back(head.is_none() ? TermToken::compound("?-", 1) : TermToken::compound(":-", 2));
  if (!head.is_none()) add_term(head);
  add_body(item_of(clause, 1));
}

void Sources::add_body(py::handle goals) {
  if (is_literal(goals) || is_term(goals)) return add_term(goals);
  const std::span<PyObject* const> items = items_of(goals, "a body, which is a collection of literals");
  if (items.empty()) tokens_.push_back(TermToken::atom("true"));
  for (PyObject* const& goal : items) {
    if (&goal != &items.back()) tokens_.push_back(TermToken::compound(",", 2));
    add_term(goal);
  }
}

void Sources::add_term(py::handle value) {
  if (is_whole_number(value)) {
    tokens_.push_back(variable_of(value));
  } else if (is_tuple(value)) {
    add_compound(value);
  } else if (is_text(value)) {
    tokens_.push_back(TermToken::atom(text_of(value)));
  } else if (PyList_Check(value.ptr())) {
    const Nesting nesting;
    for (const py::handle item : items_of(value, "a list")) {
      tokens_.push_back(TermToken::compound(".", 2));
      add_term(item);
    }
    tokens_.push_back(TermToken::atom("[]"));
  } else {
    add_whole(to_term(value));
  }
}

void Sources::add_compound(py::handle pair) {
  if (!is_literal(pair)) refuse("a pair (name, arguments)", pair);
  const Nesting nesting;
  const std::span<PyObject* const> arguments = items_of(item_of(pair, 1), "a tuple of arguments");
  tokens_.push_back(
      TermToken::compound(text_of(item_of(pair, 0)), static_cast<std::uint32_t>(arguments.size())));
  for (const py::handle argument : arguments) add_term(argument);
}

void Sources::add_whole(const Term& term) {
  for (TermToken token : wholes_.emplace_back(term).tokens()) {
    if (token.kind == Term::Kind::Variable) {
      const auto known = token.text == "_" ? names_.end() : std::ranges::find(names_, token.text);
      token.number =
          number_in(token.text).value_or(kFirstNamed + static_cast<std::uint32_t>(known - names_.begin()));
      if (known == names_.end()) names_.push_back(token.text);
    }
    tokens_.push_back(token);
  }
}

Term term_of(py::handle value, Sources::Role role) { return hotpack::to_term(Sources(value, role).only()); }

}  // namespace hotpack::python
