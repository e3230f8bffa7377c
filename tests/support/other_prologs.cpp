#include "tests/support/other_prologs.hpp"

#include <absl/strings/str_replace.h>
#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "tests/support/files.hpp"

namespace hotpack::tests {
namespace {

Lines lines_of(OtherProlog system, const RandomCase& test) {
  std::string terms = "unknown(" + test.unknown + ").\n";
  for (std::size_t number = 1; number <= test.examples; ++number)
    terms += fmt::format("example({}, {}).\n", number,
                         test.terms.empty() ? fmt::format("e({})", number) : test.terms[number - 1]);
  // A directive such as `table` only works on clauses that are loaded from a file.
  std::string program;
  for (const std::string& directive : test.directives) program += ":- " + directive + ".\n";
  if (!program.empty()) terms += "load('program.pl').\n";
  for (const auto& [text, model] : test.clauses) {
    if (model == 0 && !program.empty()) {
      program += text + ".\n";
    } else {
      terms += fmt::format("clause({}, ({})).\n", model, text);
    }
  }
  for (const RandomCase::Query& query : test.queries)
    terms += fmt::format("query({}, ({})).\n", query.head, query.conjunction());
  if (system == OtherProlog::Gnu) absl::StrReplaceAll({{"functor(", "iso_functor("}}, &terms);
  const TemporaryFolder folder;
  folder.write("case.pl", terms);
  folder.write("program.pl", program);
  folder.write("answers", "");
  const std::string driver = "'" HOTPACK_SOURCE_DIR "/tests/support/other_prologs.pl'";
  const CommandResult result = folder.run(
      system == OtherProlog::Swi ? "timeout 30 swipl -g main -t halt " + driver
                                 : "timeout 5 gprolog --consult-file " + driver + " --entry-goal main");
  constexpr int kNotFound = 127;
  if (result.status == kNotFound) throw std::runtime_error(result.errors);
  Lines lines;
  std::istringstream answers(read_file(folder.path() / "answers"));
  for (std::string line; std::getline(answers, line);) lines.push_back(line);
  return lines;
}

}  // namespace

Lines ask(OtherProlog system, const RandomCase& test) {
  Lines lines = lines_of(system, test);
  lines.erase(
      std::ranges::find_if(lines, [&](const std::string& line) { return line.size() != test.examples; }),
      lines.end());
  return lines;
}

Lines ask_for_values(const RandomCase& test) { return lines_of(OtherProlog::Swi, test); }

}  // namespace hotpack::tests
