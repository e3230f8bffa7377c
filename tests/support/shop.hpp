// A fixture for tests of related tables: a made-up shop in a folder, and the commands on it.
#pragma once

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/loading.hpp"

namespace hotpack::tests {

// The header, and then a line for each of 1 to `count`.
inline std::string rows(std::string_view header, int count, const std::function<std::string(int)>& line) {
  std::string text = fmt::format("{}\n", header);
  for (int number = 1; number <= count; ++number) text += line(number) + '\n';
  return text;
}

// Half of the customers leave, in no pattern that their numbers show.
constexpr int kCustomers = 40;
inline bool leaves(int customer) { return ((0x6B'29D4'E2A5 >> (customer - 1)) & 1) != 0; }
inline const char* by_label(int customer, const char* leaving, const char* staying) {
  return leaves(customer) ? leaving : staying;
}

class Shop : public Loading {
 protected:
  Shop() { std::filesystem::create_directory(folder.path() / "shop"); }

  void table(const std::string& name, std::string_view text) { folder.write("shop/" + name + ".csv", text); }
  // `line` gives the lines of one customer.
  void table(const std::string& name, std::string_view header, const std::function<std::string(int)>& line) {
    table(name, rows(header, kCustomers, line));
  }
  void examples(std::string_view header, const std::function<std::string(int)>& line) {
    folder.write("train.csv", rows(fmt::format("{},leaves", header), kCustomers, [&](int customer) {
                   return fmt::format("{},{}", line(customer), by_label(customer, "yes", "no"));
                 }));
  }
  void examples_without_moment() {
    examples("customer_id", [](int customer) { return std::to_string(customer); });
  }
  void examples_in_june() {
    examples("customer_id,at", [](int customer) { return fmt::format("{},2024-06-01", customer); });
  }

  // Its errors come first.
  std::string says(const std::string& command, const std::string& more = "") {
    const CommandResult result =
        folder.run(fmt::format("hotpack {} shop --examples train.csv {}", command, more));
    return result.errors + result.output;
  }
  static auto is_perfect() { return testing::HasSubstr("Training: 40 of 40 correct"); }
  static auto is_imperfect() {
    return testing::AllOf(testing::HasSubstr("Training: "), testing::Not(is_perfect()));
  }
};

}  // namespace hotpack::tests
