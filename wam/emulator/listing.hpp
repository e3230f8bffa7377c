// Bytecode as text, in the notation of the paper's figures.
#pragma once

#include <functional>
#include <string>

#include "wam/store/database.hpp"
#include "wam/text/writer.hpp"

namespace hotpack::wam {

struct PackBranch;

struct ListingNames {
  // As WriteOptions::variable_name.
  std::function<std::string(Cell)> variable = {};
  std::function<std::string(const PackBranch*)> branch = {};
  // A remark for the start of an instruction's line, or empty.
  std::function<std::string(const Word*)> heading = {};
};

// One line an instruction. Labels are numbered in the order of the code, across all its stretches.
std::string list_code(std::span<const std::span<const Word>> stretches, const Database& database,
                      const ListingNames& names = {});

}  // namespace hotpack::wam
