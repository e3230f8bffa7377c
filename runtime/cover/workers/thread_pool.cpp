#include "runtime/cover/workers/thread_pool.hpp"

#include <memory>
#include <system_error>

namespace hotpack::runtime {

ThreadPool::~ThreadPool() {
  {
    const std::scoped_lock lock(mutex_);
    stopping_ = true;
  }
  job_posted_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void ThreadPool::run(std::size_t wanted, const Job& job, const std::function<void()>& while_waiting) {
  if (wanted <= 1) return job(0);
  std::unique_lock lock(mutex_);
  try {
    while (threads_.size() + 1 < wanted) threads_.emplace_back(&ThreadPool::serve, this, threads_.size() + 1);
  } catch (const std::system_error&) {
    // The system allows no more threads, and any number can do the job.
    wanted = threads_.size() + 1;
  }
  job_ = &job;
  wanted_ = wanted;
  ++jobs_posted_;
  job_posted_.notify_all();
  work(0, lock);
  wanted_ = 0;
  constexpr std::chrono::milliseconds kLongestWait{20};
  while (!thread_done_.wait_for(lock, kLongestWait, [&] { return working_ == 0; })) {
    lock.unlock();
    while_waiting();
    lock.lock();
  }
}

void ThreadPool::serve(std::size_t number) {
  std::unique_lock lock(mutex_);
  for (std::size_t served = 0;;) {
    job_posted_.wait(lock, [&] { return stopping_ || (served != jobs_posted_ && number < wanted_); });
    if (stopping_) return;
    served = jobs_posted_;
    work(number, lock);
    thread_done_.notify_one();
  }
}

void ThreadPool::work(std::size_t number, std::unique_lock<std::mutex>& lock) {
  const Job& job = *job_;
  ++working_;
  lock.unlock();
  job(number);
  lock.lock();
  --working_;
}

void ThreadPool::forget_threads() {
  for (std::thread& thread : threads_) std::construct_at(&thread);
  threads_.clear();
  std::construct_at(&mutex_);
  std::construct_at(&job_posted_);
  std::construct_at(&thread_done_);
  wanted_ = working_ = 0;
}

}  // namespace hotpack::runtime
