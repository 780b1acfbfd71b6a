// Parallel loops. Only threads.cpp knows that TBB runs them.
#pragma once

#include <cstddef>
#include <functional>

#include "core/foundation/base/watch.h"

namespace stopewright {

// Calls `work` once for each index below `count`, in any order.
void in_parallel(std::size_t count, const std::function<void(std::size_t)>& work);

// Passes items through `slots` places: each is filled in order, until `fill` returns false, then worked on in parallel,
// and then emptied in order.
void in_pipeline(std::size_t slots, const std::function<bool(std::size_t)>& fill,
                 const std::function<void(std::size_t)>& work, const std::function<void(std::size_t)>& empty);

// Calls `work(batch, begin, end)` for consecutive batches. They do not depend on the number of threads, so
// results that are combined in batch order do not either.
void in_batches(std::size_t count, std::size_t batch_size,
                const std::function<void(std::size_t, std::size_t, std::size_t)>& work);

inline std::size_t batch_count(std::size_t count, std::size_t batch_size) {
    return (count + batch_size - 1) / batch_size;
}

// Calls `work` in parallel for rising indexes, at least `least` of them, until `watch` expires. Returns how many.
std::size_t in_order_until(const Watch& watch, std::size_t count, std::size_t least,
                           const std::function<void(std::size_t)>& work);

// Calls `work(phase, index)` for every index in each phase, finishing one phase before starting the next. Threads
// stay awake between phases, which matters when a phase is shorter than waking a thread takes.
void in_lockstep(int phases, std::size_t count, const std::function<void(int, std::size_t)>& work);

// For long, separate tasks, taken in order. Each has threads of its own, so that none waits on another's work.
void share_threads(std::size_t count, const std::function<void(std::size_t)>& work);

int thread_count();

// Runs `work` on at most `threads` threads; 0 means every core. Other work in the process is left as it is.
void within_threads(int threads, const std::function<void()>& work);

// On the threads that a caller of the library allows.
inline void within_threads(const Control& control, const std::function<void()>& work) {
    within_threads(control.threads < thread_count() ? control.threads : 0, work);
}

// The same for a whole program, which may then have more threads than cores.
void with_threads(int threads, const std::function<void()>& work);

}  // namespace stopewright
