#include "wam/builtins/term_io.hpp"

#include "wam/builtins/stream_access.hpp"
#include "wam/builtins/text_results.hpp"

namespace hotpack::wam {
namespace {

// The name and the value of an option such as quoted(true).
std::pair<std::string_view, Cell> split_option(Machine& machine, Cell option, std::string_view domain) {
  if (expect_bound(machine, option).arguments().size() != 1) domain_error(machine, domain, option);
  return {name_of(machine, functor_of(option).name()), deref(option.argument(0))};
}

WriteOptions write_options(Machine& machine, Cell list) {
  WriteOptions options{.quoted = false};
  for (const Cell option : expect_list(machine, list)) {
    const auto [name, value] = split_option(machine, option, "write_option");
    const auto flag = [&, given = value] {
      if (expect_bound(machine, given) != atoms::kTrue && given != atoms::kFalse)
        domain_error(machine, "write_option", option);
      return given == atoms::kTrue;
    };
    if (name == "quoted") {
      options.quoted = flag();
    } else if (name == "ignore_ops") {
      options.ignore_ops = flag();
    } else if (name == "numbervars") {
      options.number_vars = flag();
    } else if (name == "spacing") {
      options.spacious = name_of(machine, expect_atom(machine, value)) == "next_argument";
    } else if (name == "priority") {
      options.priority = static_cast<int>(
          std::clamp<std::int64_t>(expect_integer(machine, value), 0, Operator::kMaxPriority));
    } else if (name == "max_depth") {
      options.max_depth =
          static_cast<std::uint32_t>(std::clamp<std::int64_t>(expect_integer(machine, value), 0, UINT32_MAX));
    } else if (name != "portray") {
      domain_error(machine, "write_option", option);
    }
  }
  return options;
}

bool write_with_options(Machine& machine, const Cell* args) {
  Stream& stream = expect_stream(machine, args[0], Direction::Output, Content::Text);
  write_text(machine, stream, term_text(machine, args[1], write_options(machine, args[2])));
  return true;
}

// '$listed_text'(+Term, +Priority, -String)
bool listed_text(Machine& machine, const Cell* args) {
  const WriteOptions options{
      .number_vars = true, .priority = static_cast<int>(expect_integer(machine, args[1])), .listed = true};
  return machine.unify(args[2], make_text(machine, term_text(machine, args[0], options), TextType::String));
}

// '$term_hash'(+Ground, -Hash). It is of the text, since an atom's number differs from one run to the next.
bool term_hash(Machine& machine, const Cell* args) {
  constexpr unsigned kBits = 24;
  const Word hash = mix(0, NameTraits()(term_text(machine, args[0], {.ignore_ops = true})));
  return machine.unify(args[1], make_size(hash >> (std::numeric_limits<Word>::digits - kBits)));
}

template <TextType As>
bool quoted_text(Machine& machine, const Cell* args) {
  return machine.unify(args[1], make_text(machine, term_text(machine, args[0], {.number_vars = true}), As));
}

// The usual output needs no look at streams or options.
template <bool Quoted>
bool write_to_current(Machine& machine, const Cell* args) {
  LocalState& local = machine.local();
  Stream& stream = local.streams.at(local.current_output);
  if (stream.binary) {
    const Cell handle = make_term(machine.heap, atoms::kStream, {make_size(local.current_output)});
    permission_error(machine, "output", "binary_stream", handle);
  }
  if (const Cell term = deref(args[0]); term.is_atom() && !Quoted) {
    write_text(machine, stream, name_of(machine, term));
  } else {
    write_text(machine, stream, term_text(machine, term, {.quoted = Quoted, .number_vars = true}));
  }
  return true;
}

// Unifies `args` with the next term, its Name=Variable pairs and its singletons. False in `found` is the end.
bool read_from(Machine& machine, Reader& reader, const Cell* args, bool& found) {
  Arena arena;
  std::optional<StoredTerm> term;
  try {
    term = reader.next(arena, machine.atoms);
  } catch (const SourceError& error) {
    if (error.message().starts_with(kSyntaxErrorPrefix)) reader.lexer().skip_clause();
    syntax_error(machine, error.message().substr(error.message().find(": ") + 2));
  }
  found = term.has_value();
  const StoredTerm read = term.value_or(StoredTerm{atoms::kEndOfFile});
  const Cell* const variables = machine.heap.new_variables(read.variables);
  std::vector<std::size_t> uses(read.variables);
  for_each_slot(read.root, [&](std::uint32_t number) { ++uses[number]; });
  std::vector<Cell> named;
  std::vector<Cell> singletons;
  for (std::size_t number = 0; number < uses.size(); ++number) {
    const std::string& name = reader.variable_names()[number];
    if (name == "_") continue;
    named.push_back(
        make_term(machine.heap, atoms::kUnify, {machine.make_atom(name), Cell::ref(variables + number)}));
    if (uses[number] == 1) singletons.push_back(named.back());
  }
  const Cell made = instantiate(machine.heap, read.root, variables);
  machine.charge_bulk(static_cast<std::size_t>(machine.heap.top() - variables));
  return machine.unify(args[0], made) && machine.unify(args[1], make_list(machine.heap, named)) &&
         machine.unify(args[2], make_list(machine.heap, singletons));
}

// '$read'(+Stream, -Term, -Names, -Singletons)
bool read_stream(Machine& machine, const Cell* args) {
  bool found = false;
  const bool unified = read_from(machine, expect_reader(machine, args[0]), args + 1, found);
  if (!found) pass_end(machine, args[0]);
  return unified;
}

// '$parse'(+Text, -Term, -Names, -Singletons)
bool parse_text(Machine& machine, const Cell* args) {
  const std::string text = expect_text(machine, args[0]);
  machine.spend_memory(text.size());
  Reader reader(Source::text(text, ""), machine.syntax());
  reader.allow_missing_last_stop();
  bool found = false;
  return read_from(machine, reader, args + 1, found);
}

}  // namespace

std::string term_text(Machine& machine, Cell term, WriteOptions options) {
  // The writer's work list takes several times the room of its text.
  options.max_bytes = machine.memory_limit() / 32;
  options.on_progress = [&] { machine.charge(1); };
  std::string text = write_term(term, machine.database.atom_table(), machine.syntax(), options);
  // Writing a term takes several times as long as copying its text.
  machine.charge_bulk(4 * text.size());
  if (text.size() > options.max_bytes) resource_error(machine, "max_text_size");
  return text;
}

void add_term_io(Registry& registry) {
  registry.effect("write", 1, write_to_current<false>);
  registry.effect("writeq", 1, write_to_current<true>);
  registry.effect("write_term", 3, write_with_options);
  registry.effect("$read", 4, read_stream);
  registry.core("$parse", 4, parse_text);
  registry.core("$term_text", 2, quoted_text<TextType::Atom>);
  registry.core("$term_string", 2, quoted_text<TextType::String>);
  registry.core("$listed_text", 3, listed_text);
  registry.core("$term_hash", 2, term_hash);
}

}  // namespace hotpack::wam
