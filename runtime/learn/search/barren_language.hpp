// Says why a language gives no test, or none of any use.
#pragma once

#include "runtime/learn/search/refiner.hpp"

namespace hotpack::learn {

// Throws Error, or InputError at a mode, unless there is a candidate to start from.
void require_candidates(Refiner& refiner, const ExampleList& examples);

// Empty unless each of the first candidates covers all the examples or none.
std::string advice_on_useless_candidates(KnowledgeBase& knowledge, Refiner& refiner,
                                         const ExampleList& examples);

}  // namespace hotpack::learn
