// What the columns of related tables mean, and how they link to each other and to the examples.
#pragma once

#include "hotpack/term.hpp"

namespace hotpack {

struct HOTPACK_API Schema {
  // What a column's values become in facts. A Number is an integer or a float, a Date is seconds since 1970
  // in UTC, and a Term is whatever the source has.
  enum class Type : std::uint8_t { Term, Integer, Float, Number, Date, Boolean, Atom };
  // Keys and links are followed, quantities get thresholds, and categories get constants. A table's Time says
  // from when on a row is known, and that of the examples is their moment.
  enum class Role : std::uint8_t { Key, Link, Time, Quantity, Category, Ignored };

  // What a missing key becomes in new data, if the data of the schema had none. It joins nothing.
  static constexpr std::string_view kNoKey = "(no key)";

  struct Reference {
    // Empty for the examples.
    std::string table;
    std::string column;

    bool operator==(const Reference&) const = default;
  };

  // How a category spells its two values, as in "yes" and "no". One that never occurred is empty.
  struct TruthWords {
    std::string of_true;
    std::string of_false;

    bool operator==(const TruthWords&) const = default;
  };

  struct Column {
    std::string name;
    Type type = Type::Term;
    Role role = Role::Ignored;
    // A key may be a link too.
    std::optional<Reference> link = {};
    bool has_gaps = false;
    // Whether new data must have it.
    bool is_needed = false;
    // Why it has its role. A saved schema does not keep this.
    std::string reason = {};
    // If it has them, other spellings such as 1 and 0 become these.
    std::optional<TruthWords> truth = {};
    // Whether it is ignored as a copy of the labels. That is a reason, and so is not kept.
    bool repeats_labels = false;

    bool is_followed() const { return role == Role::Key || role == Role::Link; }
    bool operator==(const Column&) const = default;
  };

  struct Table {
    std::string name;
    std::vector<Column> columns = {};
    // If not, its columns are called 1, 2 and so on.
    bool has_names = true;
    // What there is to say about all of it. A saved schema does not keep these two either.
    std::string remark = {};
    bool is_file_of_examples = false;

    // The place of the first column that has this role.
    std::optional<std::size_t> place_of(Role role) const;
    std::optional<std::size_t> place_of(std::string_view column) const;
    bool operator==(const Table&) const = default;
  };

  std::vector<Table> tables = {};
  // Named as their terms are, and without the column of labels.
  std::optional<Table> examples = {};
  std::string label = {};
  // Whether a missing value is '' however it was spelled, as it is wherever dates are numbers.
  bool is_applied = false;

  bool is_empty() const { return tables.empty() && !examples; }
  // Null if there is none. The empty name is that of the examples.
  const Table* find(std::string_view table) const;
  // The column at which the links from this one end. Columns that have the same one can be joined.
  Reference home_of(Reference column) const;

  // With each column needed that is not ignored.
  Schema with_all_needed() const;

  // As a schema.toml, with the reasons as comments.
  std::string toml() const;
  // As the fact hotpack_schema/1, which settings files and saved models hold.
  std::string fact_text() const;
  // Throws InputError.
  static Schema from_fact(const SourceTerm& fact);

  bool operator==(const Schema&) const = default;
};

}  // namespace hotpack
