// The search for features in related tables. It starts from the plain statistics of each scope. In each
// round, all candidates are rated against what a rough boosted model still gets wrong, the best join that
// model, and those that it gains most from are refined. Queries that only hold, by the user's modes, take
// part as equals.
#pragma once

#include "runtime/learn/ensembles/test_search.hpp"

namespace hotpack::learn {

// The task must outlive it.
std::unique_ptr<TestSearch> feature_search(const SearchTask& task);

// The best few that no mode of a schema gives, and that fit the labels better than chance explains.
std::vector<Ensemble::Test> telling_features(const SearchTask& task);
// Adds modes that compare those with thresholds, in both directions. A missing value passes neither, so a
// tree can put it on either side.
void add_feature_modes(const SearchTask& task, Bias& bias);

}  // namespace hotpack::learn
