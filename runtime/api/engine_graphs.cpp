// The part of Engine that takes triples, mines rules and predicts links.
#include "runtime/api/knowledge.hpp"
#include "runtime/learn/graphs/miner.hpp"
#include "runtime/learn/links/link_learner.hpp"

namespace hotpack {

void Engine::load_triples(const std::string& path) {
  impl_->call(impl_->seconds.load, [&] { impl_->loader.load_triples(path); });
}

void Engine::add_triples(std::span<const Triple> triples) {
  impl_->call(impl_->seconds.load, [&] { impl_->loader.add_triples(triples); });
}

std::vector<LinkQuestion> Engine::read_questions(const std::string& path) {
  std::vector<LinkQuestion> questions;
  impl_->call(impl_->seconds.load, [&] {
    impl_->loader.read_triples(path, [&](const runtime::TripleNames& names, std::uint32_t line) {
      questions.push_back(
          {{std::string(names[0]), std::string(names[1]), std::string(names[2])}, {path, line}});
    });
  });
  return questions;
}

std::vector<Triple> Engine::read_triples(const std::string& path) {
  std::vector<Triple> triples = transformed(read_questions(path), &LinkQuestion::triple);
  if (triples.empty()) throw InputError({path}, "this file has no triples");
  return triples;
}

MinedRules Engine::mine(const MiningOptions& options) {
  runtime::EngineForLearners knowledge(*this, impl_);
  return impl_->long_call([&] { return learn::mine_rules(knowledge, options); });
}

LearnedLinks Engine::learn_links(const LinkOptions& options) {
  runtime::EngineForLearners knowledge(*this, impl_);
  return impl_->long_call([&] { return learn::learn_links(knowledge, options, impl_->warn); });
}

std::vector<std::vector<LinkAnswer>> Engine::predict_links(const LinkModel& model,
                                                           std::span<const LinkQuestion> questions,
                                                           std::size_t top) {
  runtime::EngineForLearners knowledge(*this, impl_);
  return impl_->long_call(
      [&] { return learn::predict_links(knowledge, model, questions, top, impl_->warn); });
}

std::vector<LinkExplanation> Engine::explain_link(const LinkModel& model, const Triple& triple) {
  runtime::EngineForLearners knowledge(*this, impl_);
  return impl_->long_call([&] { return learn::explain_link(knowledge, model, triple, impl_->warn); });
}

}  // namespace hotpack
