// `hotpack generate`: a made-up shop. Fresh produce runs out, so whoever has lately bought much of it soon
// comes back. That is for a learner to find.
#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <map>
#include <numeric>

#include "runtime/cli/commands.hpp"
#include "runtime/cli/dice.hpp"
#include "runtime/cli/output.hpp"

namespace hotpack::cli {
namespace {

constexpr Weighted kDepartments[] = {
    {"produce", 15}, {"pantry", 25}, {"drinks", 20}, {"household", 25}, {"toys", 15}};
constexpr Weighted kRegions[] = {{"north", 30}, {"south", 30}, {"east", 25}, {"west", 15}};
constexpr std::size_t kProductCount = 120;
// Customers are asked about every four weeks, and return if they buy within two. The tables end at the last
// time.
constexpr std::size_t kPeriod = 28;
constexpr std::size_t kHorizon = 14;
constexpr std::size_t kFirstAsked = 3 * kPeriod;
constexpr std::size_t kFirstValidation = 10 * kPeriod;
constexpr std::size_t kLastDay = 12 * kPeriod;

std::string date_of(std::size_t day) {
  using namespace std::chrono;
  const year_month_day date(sys_days(January / 6 / 2025) + days(day));
  return fmt::format("{}-{:02}-{:02}", int(date.year()), unsigned(date.month()), unsigned(date.day()));
}

class MadeUpShop {
 public:
  explicit MadeUpShop(const GenerateRequest& request) : dice_(request.seed) {
    for (std::size_t product = 1; product <= kProductCount; ++product) {
      departments_.emplace_back(dice_.pick(kDepartments));
      prices_.push_back(100 + dice_.below(900));
      files["tables/products.csv"] += fmt::format("{},{}\n", product, departments_.back());
    }
    for (std::size_t customer = 1; customer <= request.customers; ++customer) add_customer(customer);
  }

  // Each begins with its header.
  std::map<std::string, std::string> files{{"tables/customers.csv", "customer_id,region,age\n"},
                                           {"tables/products.csv", "product_id,department\n"},
                                           {"tables/purchases.csv", "customer_id,product_id,bought,amount\n"},
                                           {"train.csv", "customer_id,at,returns\n"},
                                           {"validation.csv", "customer_id,at,returns\n"},
                                           {"new.csv", "customer_id,at\n"}};

 private:
  // Returns the cents that went on produce.
  std::size_t add_visit(std::size_t customer, std::size_t day) {
    std::size_t on_produce = 0;
    for (std::size_t left = 1 + dice_.below(4); left > 0; --left) {
      const std::size_t product = dice_.below(kProductCount);
      const std::size_t cents = prices_[product] * (1 + dice_.below(3));
      on_produce += departments_[product] == "produce" ? cents : 0;
      files["tables/purchases.csv"] +=
          fmt::format("{},{},{},{}.{:02}\n", customer, product + 1, date_of(day), cents / 100, cents % 100);
    }
    return on_produce;
  }

  void add_customer(std::size_t customer) {
    const char* const region = dice_.pick(kRegions);
    const std::size_t age = 18 + dice_.below(60);
    files["tables/customers.csv"] += fmt::format("{},{},{}\n", customer, region, age);
    // The chance of a visit on one day is in thousandths.
    const std::size_t habit = 2 + dice_.below(8) + (age / 12);
    std::vector<std::size_t> on_produce(kLastDay + 1);
    std::vector<int> visits(kLastDay + 1);
    for (std::size_t day = 0; day <= kLastDay; ++day) {
      const auto lately = std::span(on_produce).first(day).last(std::min(day, kPeriod));
      const std::size_t urge = std::min<std::size_t>(std::reduce(lately.begin(), lately.end()) / 12, 150);
      visits[day] = dice_.below(1000) < habit + urge ? 1 : 0;
      if (visits[day] > 0) on_produce[day] = add_visit(customer, day);
    }
    for (std::size_t day = kFirstAsked; day < kLastDay; day += kPeriod) {
      const auto next = std::span(visits).subspan(day + 1, kHorizon);
      files[day < kFirstValidation ? "train.csv" : "validation.csv"] +=
          fmt::format("{},{},{}\n", customer, date_of(day), std::ranges::max(next) > 0 ? "yes" : "no");
    }
    files["new.csv"] += fmt::format("{},{}\n", customer, date_of(kLastDay));
  }

  Dice dice_;
  std::vector<std::string_view> departments_;
  // In cents.
  std::vector<std::size_t> prices_;
};

}  // namespace

int generate(const GenerateRequest& request) {
  const std::filesystem::path folder = request.folder;
  std::error_code fault;
  if (std::filesystem::exists(folder, fault) && !std::filesystem::is_empty(folder, fault))
    throw InputError({request.folder}, "this folder is not empty");
  std::filesystem::create_directories(folder / "tables", fault);
  if (fault) throw InputError({request.folder}, "cannot make this folder: " + fault.message());
  const MadeUpShop shop(request);
  for (const auto& [name, text] : shop.files) OutputFile(folder / name).commit(text);
  for (const auto& [name, text] : shop.files)
    print(fmt::format("{}: {} rows\n", (folder / name).string(), std::ranges::count(text, '\n') - 1));
  return kDone;
}

}  // namespace hotpack::cli
