// Popper's bias.pl: the language of the rules that may be learnt.
#pragma once

#include "runtime/learn/bias/constraints.hpp"
#include "runtime/learn/data/dataset.hpp"

namespace hotpack::learn {

class Bias {
 public:
  // From the settings' bias. Throws InputError.
  Bias(const KnowledgeBase& knowledge, const RuleSettings& settings, const Dataset& data, const Warn& warn);
  Bias(const Bias&) = delete;
  Bias& operator=(const Bias&) = delete;

  const Declarations& declared() const { return declared_; }
  Constraints& constraints() { return *constraints_; }
  // Whether the search has followed all that it declares. Predicate invention, for one, is left out.
  bool is_honoured() const { return is_honoured_ && !constraints_->has_given_up(); }

 private:
  class Reading;

  TermTable terms_;
  asp::Facts facts_{terms_};
  Declarations declared_;
  std::unique_ptr<Constraints> constraints_;
  bool is_honoured_ = true;
};

}  // namespace hotpack::learn
