// A generate-and-test learner: search DATA EXAMPLES [MODE]
#include <algorithm>
#include <hotpack/hotpack.hpp>
#include <iostream>

int main(int count, char** words) try {
  if (count < 3) throw hotpack::Error("usage: search DATA EXAMPLES [MODE]");
  hotpack::Options options;
  if (count > 3) hotpack::set_option(options, "mode", words[3]);
  hotpack::Engine engine(options);
  engine.load(words[1]);
  engine.load_examples(words[2]);

  std::vector<hotpack::ExampleNumber> positives;
  for (hotpack::ExampleNumber example = 1; example <= engine.example_count(); ++example) {
    if (engine.label(example) == hotpack::Label::Positive) positives.push_back(example);
  }

  // Each round refines the clauses that still cover every positive example.
  hotpack::Batch batch = engine.batch();
  std::vector<hotpack::OpenEnd> clauses{batch.add_open("east(T) :- car(T, C)")};
  for (int round = 0; round < 4; ++round) {
    const hotpack::Coverage coverage = engine.cover(batch);
    std::vector<hotpack::OpenEnd> refinements;
    for (const hotpack::OpenEnd& clause : clauses) {
      const std::vector<hotpack::ExampleNumber> covered = coverage.covered(clause.query());
      if (covered == positives) {
        std::cout << batch.text(clause.query()) << '\n';
        return 0;
      }
      if (!std::ranges::includes(covered, positives)) continue;
      for (const char* goal : {"short(C)", "long(C)", "closed(C)"}) {
        refinements.push_back(clause.refine(goal));
      }
    }
    clauses = refinements;
  }
  return 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
