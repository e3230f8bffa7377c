#include "runtime/learn/data/rule_settings.hpp"

#include <fmt/core.h>

#include <cmath>

#include "runtime/learn/data/settings.hpp"

namespace hotpack::learn {
namespace {

// Aleph's files write infinity with a sign, too.
Term without_plus(const Term& value) { return value.is("+", 1) ? value[0] : value; }

double number_in(const Term& value, const Place& place, double least, double most) {
  double number = value.as_double().value_or(NAN);
  if (value.is("inf", 0)) number = kInfinite;
  if (value.is("-", 1) && value[0].is("inf", 0)) number = -kInfinite;
  if (number >= least && number <= most) return number;
  throw InputError(place,
                   fmt::format("expected a number from {} to {}, found {}", least, most, value.text()));
}

bool set_count(RuleSettings& settings, std::string_view name, const Term& value, const Place& place) {
  const auto take = [&](std::string_view wanted, auto& count, std::size_t least) {
    if (name == wanted) count = bound_in(value, place, least);
    return name == wanted;
  };
  return take("i", settings.layers, 0) || take("clauselength", settings.clauselength, 1) ||
         take("nodes", settings.nodes, 1) || take("noise", settings.noise, 0) ||
         take("minpos", settings.minpos, 0) || take("language", settings.language, 1) ||
         take("newvars", settings.newvars, 0) || take("openlist", settings.openlist, 1) ||
         take("samplesize", settings.samplesize, 0) || take("max_vars", settings.max_vars, 1) ||
         take("max_body", settings.max_body, 1) || take("max_clauses", settings.max_clauses, 1) ||
         take("program_inferences", settings.program_inferences, 1);
}

bool set_number(RuleSettings& settings, std::string_view name, const Term& value, const Place& place) {
  const auto take = [&](std::string_view wanted, auto& number, double least, double most) {
    if (name == wanted) number = number_in(value, place, least, most);
    return name == wanted;
  };
  return take("minacc", settings.minacc, 0, 1) || take("minposfrac", settings.minposfrac, 0, 1) ||
         take("minscore", settings.minscore, -kInfinite, kInfinite) || take("m", settings.m, 0, kInfinite) ||
         take("time_limit", settings.time_limit, 0, kInfinite);
}

}  // namespace

bool set_rule_parameter(RuleSettings& settings, const SourceTerm& setting) {
  const auto& [term, place] = setting;
  if (term.arity() != 1) return false;
  const std::string& name = term.name();
  const Term value = without_plus(term[0]);
  if (name == "aleph_constraint") {
    settings.constraints.push_back({value, place});
  } else if (name == "popper_bias") {
    if (value.is("unread", 0)) throw InputError(place, "rules cannot be learnt without this bias");
    settings.bias = {value, place};
  } else if (name == "noisy") {
    if (!choose(value, settings.noisy, {{"true", true}, {"yes", true}, {"false", false}, {"no", false}}))
      throw InputError(place, "expected true or false, found " + value.text());
  } else if (name == "evalfn") {
    return choose(value, settings.merit,
                  {{"coverage", Merit::Coverage},
                   {"compression", Merit::Compression},
                   {"accuracy", Merit::Accuracy},
                   {"laplace", Merit::Laplace},
                   {"mestimate", Merit::MEstimate},
                   {"auto_m", Merit::MEstimate},
                   {"wracc", Merit::RelativeAccuracy},
                   {"entropy", Merit::Entropy},
                   {"gini", Merit::Gini},
                   {"user", Merit::User}});
  } else if (name == "search") {
    return choose(value, settings.order,
                  {{"bf", SearchOrder::BreadthFirst},
                   {"df", SearchOrder::DepthFirst},
                   {"heuristic", SearchOrder::BestFirst}});
  } else {
    return set_count(settings, name, value, place) || set_number(settings, name, value, place);
  }
  return true;
}

std::vector<std::string> unused_rule_settings(std::span<const std::string> given, bool has_bias) {
  std::vector<std::string> unused{"max_vars", "max_body", "max_clauses", "max_queries"};
  if (has_bias)
    unused = {"i",          "clauselength", "nodes",      "noise", "minacc",   "minpos",
              "minposfrac", "minscore",     "evalfn",     "m",     "language", "newvars",
              "search",     "openlist",     "samplesize", "rmode"};
  std::erase_if(unused, [&](const std::string& name) { return std::ranges::count(given, name + "/1") == 0; });
  return unused;
}

}  // namespace hotpack::learn
