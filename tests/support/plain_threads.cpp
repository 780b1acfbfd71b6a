// Stands in for core/foundation/base/threads.cpp under ThreadSanitizer, which cannot see how Debian's TBB synchronises
// and so takes every hand-over for a race. All the loops that are built on these, the lockstep barrier among them, and
// all the work in them, are the product's own.
#include <algorithm>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "core/foundation/base/parallel.h"

namespace stopewright {
namespace {

thread_local int allowed = 3;  // an odd number, and enough for pieces to change hands
thread_local int depth = 0;
constexpr int deepest = 2;  // loops within loops get threads of their own only this far

}  // namespace

void in_parallel(std::size_t count, const std::function<void(std::size_t)>& work) {
    std::atomic<std::size_t> next = 0;
    std::exception_ptr failure;
    std::mutex mutex;
    // Relaxed, so that taking a turn orders nothing and hides no race between two turns.
    const auto take_turns = [&, threads = allowed, level = depth] {
        allowed = threads;
        depth = level + (count > 1 ? 1 : 0);
        try {
            for (std::size_t n = 0; (n = next.fetch_add(1, std::memory_order_relaxed)) < count;) work(n);
        } catch (...) {
            const std::scoped_lock lock(mutex);
            failure = std::current_exception();
            next = count;
        }
        depth = level;
    };
    std::vector<std::thread> helpers;
    while (depth < deepest && helpers.size() + 1 < std::min<std::size_t>(count, allowed))
        helpers.emplace_back(take_turns);
    take_turns();
    for (std::thread& helper : helpers) helper.join();
    if (failure) std::rethrow_exception(failure);
}

void in_pipeline(std::size_t slots, const std::function<bool(std::size_t)>& fill,
                 const std::function<void(std::size_t)>& work, const std::function<void(std::size_t)>& empty) {
    for (std::size_t filled = slots; filled == slots;) {
        for (filled = 0; filled < slots && fill(filled);) ++filled;
        in_parallel(filled, work);
        for (std::size_t slot = 0; slot < filled; ++slot) empty(slot);
    }
}

int thread_count() { return allowed; }

void within_threads(int threads, const std::function<void()>& work) {
    const int before = allowed;
    if (threads > 0) allowed = threads;
    try {
        work();
    } catch (...) {
        allowed = before;
        throw;
    }
    allowed = before;
}

void with_threads(int threads, const std::function<void()>& work) { within_threads(threads, work); }

}  // namespace stopewright
