// A schema while it is being derived. Each step gives roles to some of the columns that have none yet.
// Invariant: the steps go through tables and columns by name, so their order in the files decides nothing.
#pragma once

#include <deque>

#include "runtime/read/schema/profile.hpp"

namespace hotpack::runtime {

struct DraftTable;

struct DraftColumn {
  DraftColumn(DraftTable& owner, const Column& column);

  DraftTable* table;
  const Column* source;
  Profile profile;
  // Its plain name. Empty if the table has no names.
  std::string name;
  std::optional<Schema::Role> role;
  std::string reason;
  DraftColumn* link = nullptr;
  Schema::Type type = Schema::Type::Term;
  std::optional<Schema::TruthWords> truth;
  bool repeats_labels = false;

  bool is_open_to_links() const { return !role && profile.can_identify(); }
  bool is_followed() const { return role == Schema::Role::Key || role == Schema::Role::Link; }
  bool has_identifier_name() const;
  // A bare id names only its own table's key.
  bool shares_name_with(const DraftColumn& other) const {
    return !name.empty() && name != "id" && name == other.name;
  }
  // Where the links from here end.
  DraftColumn& home() { return link != nullptr ? link->home() : *this; }
  // As in drivers.driverId.
  std::string full_name() const;

  void give(Schema::Role its_role, std::string why);
  // It does nothing if that would close a circle.
  void link_to(DraftColumn& target, const std::string& why);
};

struct DraftTable {
  // Facts of Prolog are there already, and cannot be given other types.
  enum class Kind : std::uint8_t { Data, Examples, Facts };

  const Table* source;
  Kind kind;
  // In the source's order, and by name.
  std::deque<DraftColumn> columns = {};
  std::vector<DraftColumn*> by_name = {};
  // Whether the user has said which is its time, or that it has none.
  bool has_declared_time = false;

  const std::string& name() const { return source->name; }
  bool is_examples() const { return kind == Kind::Examples; }
  // These give null if there is none.
  DraftColumn* find(std::string_view column) const;
  DraftColumn* with_role(Schema::Role role) const;
  [[noreturn]] void fail(const std::string& message) const {
    throw wam::SourceError({source->file, {}}, message);
  }
};

struct Draft {
  // The data's by name, and then that of the examples.
  std::deque<DraftTable> tables;
  DraftTable* examples = nullptr;
  // The name of the examples' section in a schema.toml.
  std::string examples_section;
  // The names of the tables that are files of examples too. They stand for the examples.
  std::vector<std::string> aliases_of_examples;

  DraftTable& add(const Table& source, DraftTable::Kind kind);
  DraftTable* find(std::string_view table);
  std::string section_of(const DraftTable& table) const;
  // Of all tables but the examples, by name.
  std::vector<DraftColumn*> data_columns();
  // The tables that links lead to from the examples, and the examples.
  std::vector<const DraftTable*> reached();
};

}  // namespace hotpack::runtime
