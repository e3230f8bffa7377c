#include "runtime/cover/thread_team.hpp"

#include <sched.h>

#include <system_error>

namespace hotpack::runtime {

ThreadTeam::~ThreadTeam() {
  {
    const std::scoped_lock lock(mutex_);
    stopping_ = true;
  }
  job_posted_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void ThreadTeam::run(std::size_t members, const Job& job) {
  if (members <= 1) return job(0);
  std::unique_lock lock(mutex_);
  try {
    while (threads_.size() + 1 < members)
      threads_.emplace_back(&ThreadTeam::serve, this, threads_.size() + 1);
  } catch (const std::system_error&) {
    // The system allows no more threads, and any number can do the job.
    members = threads_.size() + 1;
  }
  job_ = &job;
  members_ = members;
  ++jobs_posted_;
  job_posted_.notify_all();
  work(0, lock);
  members_ = 0;
  member_done_.wait(lock, [&] { return working_ == 0; });
}

void ThreadTeam::serve(std::size_t member) {
  std::unique_lock lock(mutex_);
  for (std::size_t served = 0;;) {
    job_posted_.wait(lock, [&] { return stopping_ || (served != jobs_posted_ && member < members_); });
    if (stopping_) return;
    served = jobs_posted_;
    work(member, lock);
    member_done_.notify_one();
  }
}

void ThreadTeam::work(std::size_t member, std::unique_lock<std::mutex>& lock) {
  const Job& job = *job_;
  ++working_;
  lock.unlock();
  job(member);
  lock.lock();
  --working_;
}

unsigned available_cores() {
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return static_cast<unsigned>(CPU_COUNT(&cores));
  return std::max(std::thread::hardware_concurrency(), 1U);
}

}  // namespace hotpack::runtime
