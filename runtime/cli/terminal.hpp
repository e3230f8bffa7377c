// Standard error: warnings, errors and progress. Colour and the bar are for a terminal only.
#pragma once

#include <chrono>
#include <string>

namespace hotpack::cli {

// Colour is left out if NO_COLOR is set and not empty.
void report_warning(const std::string& message);
void report_error(const std::string& place, const std::string& message);

// Appears once the work has taken a while, and leaves no trace. There is one at a time.
class ProgressBar {
 public:
  explicit ProgressBar(const char* activity);
  ~ProgressBar() { erase(); }
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  bool is_wanted() const { return wanted_; }
  // From 0 to 1.
  void show(double done);
  // It follows the bar from now on.
  void set_note(std::string note) { note_ = std::move(note); }

  // A signal handler may call this.
  static void erase();
  // Erases it if standard output is the terminal too.
  static void make_way_for_output();

 private:
  const char* activity_;
  std::string note_;
  bool wanted_;
  std::chrono::steady_clock::time_point next_;
};

}  // namespace hotpack::cli
