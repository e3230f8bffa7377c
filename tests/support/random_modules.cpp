// Programs of two modules and the user's, which all have predicates of the same names.
#include "tests/support/files.hpp"
#include "tests/support/random_programs.hpp"
#include "tests/support/random_text.hpp"

namespace hotpack::tests {
namespace {

class ModuleGenerator : RandomText {
 public:
  ModuleGenerator(std::uint32_t seed, std::size_t examples) : RandomText(seed), made_{examples} {}

  RandomCase run(const TemporaryFolder& folder) {
    const std::string tools =
        folder.write("tools.pl",
                     ":- module(tools, [holds_of/2]). :- meta_predicate holds_of(1, ?).\n"
                     "holds_of(Test, X) :- p0(Test, X). p0(Test, X) :- call(Test, X). p1(_) :- fail.\n");
    made_.directives.push_back("use_module('" + tools + "')");
    for (const std::string module : {"a", "b"})
      made_.directives.push_back("use_module('" + folder.write(module + ".pl", module_text(module)) + "')");
    made_.clauses.push_back({"last(_, none)"});
    for (std::size_t level = 0; level < kLevels; ++level) {
      for (const std::string& clause : clauses_of(level)) made_.clauses.push_back({clause});
    }
    for (std::size_t query = 0; query < kQueries; ++query) {
      const std::string exported = pick({"of_a(X)", "of_b(X)", "true"});
      made_.queries.push_back({"e(X)", {exported, goal(kLevels)}});
    }
    return made_;
  }

 private:
  static constexpr std::size_t kLevels = 3;
  static constexpr std::size_t kQueries = 40;

  // It calls only predicates below the level, so that nothing loops.
  std::string goal(std::size_t level) {
    const std::string name = pick({"", "", "", "a:", "b:", "user:"}) + "p" + std::to_string(below(level));
    const std::string form =
        pick({"{0}(X)", "\\+ {0}(X)", "call({0}, X)", "G = {0}(X), call(G)", "maplist({0}, [X])",
              "once(({0}(X) ; X =:= 1))", "findall(X, {0}(X), [_|_])", "forall({0}(X), X > 2)",
              "setof(X, Z^({0}(X), member(Z, [1, 2])), [_])", "maplist([Y]>>({0}(Y)), [X])",
              "holds_of({0}, X)", "catch({0}(X), _, fail)", "( last([X], X) -> {0}(X) ; X > 3 )"});
    return fmt::format(fmt::runtime(form), name);
  }

  std::vector<std::string> clauses_of(std::size_t level) {
    std::vector<std::string> clauses(1 + below(2));
    for (std::string& clause : clauses) {
      const std::string body = level > 0 ? goal(level) : fmt::format("X mod 3 =:= {}", below(3));
      clause = fmt::format("p{}(X) :- {}", level, body);
    }
    return clauses;
  }

  std::string module_text(const std::string& module) {
    std::string text = fmt::format(":- module({0}, [of_{0}/1]).\n", module);
    for (const char* library : {"lists", "apply", "yall"})
      text += fmt::format(":- use_module(library({})).\n", library);
    text += fmt::format("of_{}(X) :- {} ; X > 2.\n", module, goal(kLevels));
    for (std::size_t level = kLevels; level-- > 0;) {
      if (below(4) == 0) continue;
      for (const std::string& clause : clauses_of(level)) text += clause + ".\n";
    }
    return text;
  }

  RandomCase made_;
};

}  // namespace

RandomCase random_modules(std::uint32_t seed, std::size_t examples) {
  static const TemporaryFolder kFolder;
  RandomCase made = ModuleGenerator(seed, examples).run(kFolder);
  made.directives.insert(made.directives.end(), {"use_module(library(apply))", "use_module(library(yall))"});
  return made;
}

}  // namespace hotpack::tests
