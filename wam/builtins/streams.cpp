// Opening, closing, choosing and describing streams.
#include <filesystem>

#include "wam/builtins/stream_access.hpp"
#include "wam/builtins/text_results.hpp"
#include "wam/term/string.hpp"

namespace hotpack::wam {
namespace {

constexpr std::string_view kModeNames[] = {"read", "write", "append"};
constexpr std::string_view kAtEndNames[] = {"error", "eof_code", "reset"};
// Far below the system's limit on open files, which all the workers share.
constexpr std::size_t kMaxStreams = 200;

Cell handle(Machine& machine, std::size_t number) {
  return make_term(machine.heap, atoms::kStream, {make_size(number)});
}

// The position of an atom among the names, or -1.
std::ptrdiff_t choice_of(Machine& machine, Cell atom, std::span<const std::string_view> names) {
  const auto found = atom.is_atom() ? std::ranges::find(names, name_of(machine, atom)) : names.end();
  return found == names.end() ? -1 : found - names.begin();
}

// From SWI-Prolog's name for it to iconv's. Any other is the user's own.
void choose_encoding(std::string_view name, std::string& encoding) {
  constexpr std::pair<std::string_view, const char*> kEncodings[] = {{"utf8", ""},
                                                                     {"iso_latin_1", "latin1"},
                                                                     {"octet", "latin1"},
                                                                     {"utf16le", "utf-16le"},
                                                                     {"utf16be", "utf-16be"}};
  for (const auto& [in_prolog, in_iconv] : kEncodings) {
    if (name == in_prolog) encoding = in_iconv;
  }
}

void apply_option(Machine& machine, Cell option, Stream& stream, std::string& encoding) {
  constexpr std::string_view kTypes[] = {"text", "binary"};
  if (expect_bound(machine, option).arguments().size() != 1) domain_error(machine, "stream_option", option);
  const std::string_view name = name_of(machine, functor_of(option).name());
  const Cell value = expect_bound(machine, option.argument(0));
  if (name == "type" && choice_of(machine, value, kTypes) >= 0) {
    stream.binary = choice_of(machine, value, kTypes) == 1;
  } else if (name == "eof_action" && choice_of(machine, value, kAtEndNames) >= 0) {
    stream.at_end = Stream::AtEnd(choice_of(machine, value, kAtEndNames));
  } else if (name == "alias" && value.is_atom()) {
    for (const auto& [number, other] : machine.local().streams) {
      if (std::ranges::count(other.aliases, value) > 0)
        permission_error(machine, "open", "source_sink", option);
    }
    stream.aliases.push_back(value);
  } else if (name == "reposition" && value == atoms::kTrue) {
    permission_error(machine, "open", "source_sink", option);
  } else if (name == "encoding" && value.is_atom()) {
    choose_encoding(name_of(machine, value), encoding);
  } else if (name != "reposition") {
    domain_error(machine, "stream_option", option);
  }
}

bool add_stream(Machine& machine, Stream stream, Cell result) {
  LocalState& local = machine.local();
  if (local.streams.size() >= kMaxStreams) resource_error(machine, "max_open_streams");
  local.streams.emplace(local.next_stream, std::move(stream));
  return machine.unify(result, handle(machine, local.next_stream++));
}

bool open_stream(Machine& machine, const Cell* args) {
  Stream stream{.file_name = expect_bound(machine, args[0])};
  const std::ptrdiff_t mode = choice_of(machine, expect_atom(machine, args[1]), kModeNames);
  if (stream.file_name.is_string()) stream.file_name = machine.make_atom(string_of(stream.file_name));
  if (!stream.file_name.is_atom()) domain_error(machine, "source_sink", args[0]);
  if (mode < 0) domain_error(machine, "io_mode", args[1]);
  if (!deref(args[2]).is_ref()) uninstantiation_error(machine, args[2]);
  stream.mode = Stream::Mode(mode);
  std::string encoding = machine.syntax().encoding();
  for (const Cell option : expect_list(machine, args[3])) apply_option(machine, option, stream, encoding);
  const std::string path(name_of(machine, stream.file_name));
  if ((!stream.is_input() && !machine.local().access.writes_files) || path.find('\0') != std::string::npos) {
    permission_error(machine, "open", "source_sink", args[0]);
  }
  try {
    if (stream.is_input() && !stream.binary) {
      stream.reader.emplace(Source::file(path, encoding), machine.syntax());
    } else {
      constexpr const char* kOpenModes[] = {"rbe", "wbe", "abe"};
      stream.owned_file.reset(std::fopen(path.c_str(), kOpenModes[mode]));
      stream.file = stream.owned_file.get();
      if (stream.file == nullptr) throw ReadFailure(path);
    }
  } catch (const ReadFailure&) {
    std::error_code ignored;
    if (!std::filesystem::exists(path, ignored)) existence_error(machine, "source_sink", args[0]);
    permission_error(machine, "open", "source_sink", args[0]);
  }
  return add_stream(machine, std::move(stream), args[2]);
}

bool flush_stream(Machine& machine, const Cell* args) {
  const Stream& stream = expect_stream(machine, args[0], Direction::Output, Content::Any);
  if (stream.file != nullptr && std::fflush(stream.file) != 0) resource_error(machine, "output");
  return true;
}

bool close_stream(Machine& machine, const Cell* args) {
  LocalState& local = machine.local();
  const std::size_t number = stream_number(machine, args[0]);
  if (!local.streams.at(number).is_input()) flush_stream(machine, args);
  if (number <= LocalState::kUserError) return true;
  if (local.current_input == number) local.current_input = LocalState::kUserInput;
  if (local.current_output == number) local.current_output = LocalState::kUserOutput;
  local.bytes -= local.streams.at(number).captured.size();
  std::FILE* const file = local.streams.at(number).owned_file.release();
  local.streams.erase(number);
  if (file != nullptr && std::fclose(file) != 0) resource_error(machine, "output");
  return true;
}

template <std::size_t LocalState::* Current>
bool current_stream(Machine& machine, const Cell* args) {
  const Cell given = deref(args[0]);
  if (!given.is_ref() && !given.has_functor(Cell::functor(atoms::kStream, 1)))
    domain_error(machine, "stream", given);
  return machine.unify(given, handle(machine, machine.local().*Current));
}

template <std::size_t LocalState::* Current, Direction Way>
bool choose_stream(Machine& machine, const Cell* args) {
  expect_stream(machine, args[0], Way, Content::Any);
  machine.local().*Current = stream_number(machine, args[0]);
  return true;
}

// '$stream_properties'(-Pairs), of Stream-Property. Those that need a look at the input are in the library.
bool stream_properties(Machine& machine, const Cell* args) {
  std::vector<Cell> pairs;
  for (const auto& [number, stream] : machine.local().streams) {
    const auto atom = [&](std::string_view name) { return machine.atoms.intern(name); };
    const auto add = [&, stream_term = handle(machine, number)](std::string_view name,
                                                                std::initializer_list<Cell> value) {
      pairs.push_back(
          make_term(machine.heap, atoms::kMinus, {stream_term, make_term(machine.heap, atom(name), value)}));
    };
    if (!stream.file_name.is_none()) add("file_name", {stream.file_name});
    add("mode", {atom(kModeNames[std::size_t(stream.mode)])});
    add(stream.is_input() ? "input" : "output", {});
    for (const Cell alias : stream.aliases) add("alias", {alias});
    if (stream.past_end) add("end_of_stream", {atom("past")});
    add("eof_action", {atom(kAtEndNames[std::size_t(stream.at_end)])});
    add("reposition", {atoms::kFalse});
    add("type", {atom(stream.binary ? "binary" : "text")});
  }
  return machine.unify(args[0], make_list(machine.heap, pairs));
}

}  // namespace

void add_streams(Registry& registry) {
  registry.effect("open", 4, open_stream);
  registry.effect("close", 1, close_stream);
  registry.effect("flush_output", 1, flush_stream);
  registry.effect("current_input", 1, current_stream<&LocalState::current_input>);
  registry.effect("current_output", 1, current_stream<&LocalState::current_output>);
  registry.effect("set_input", 1, choose_stream<&LocalState::current_input, Direction::Input>);
  registry.effect("set_output", 1, choose_stream<&LocalState::current_output, Direction::Output>);
  registry.effect("$stream_properties", 1, stream_properties);
  registry.effect("$open_capture", 1,
                  [](Machine& machine, const Cell* args) { return add_stream(machine, {}, args[0]); });
  registry.effect("$captured", 2, [](Machine& machine, const Cell* args) {
    const Stream& stream = expect_stream(machine, args[0], Direction::Output, Content::Text);
    return machine.unify(args[1], make_text(machine, stream.captured, TextType::String));
  });
}

}  // namespace hotpack::wam
