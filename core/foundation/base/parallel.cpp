#include "core/foundation/base/parallel.h"

#include <algorithm>
#include <atomic>
#include <functional>
#include <thread>
#include <vector>

namespace stopewright {

void in_batches(std::size_t count, std::size_t batch_size,
                const std::function<void(std::size_t, std::size_t, std::size_t)>& work) {
    in_parallel(batch_count(count, batch_size),
                [&](std::size_t batch) { work(batch, batch * batch_size, std::min(count, (batch + 1) * batch_size)); });
}

std::size_t in_order_until(const Watch& watch, std::size_t count, std::size_t least,
                           const std::function<void(std::size_t)>& work) {
    std::atomic<std::size_t> next = 0;
    in_parallel(count, [&](std::size_t) {
        if (next < least || !watch.expired()) work(next++);
    });
    return next;
}

void in_lockstep(int phases, std::size_t count, const std::function<void(int, std::size_t)>& work) {
    // Any thread takes any piece that is still free, its own first, so one that is late or absent holds nobody up.
    constexpr int spins_before_yielding =
        100'000;  // about as long as a phase, so that only a thread with no core waits
    std::vector<std::atomic<int>> next_phase(count);
    std::atomic<std::size_t> finished = 0;
    in_parallel(count, [&](std::size_t own) {
        for (int phase = 0; (phase = static_cast<int>(finished / count)) < phases;) {
            for (std::size_t n = 0; n < count; ++n) {
                const std::size_t piece = (own + n) % count;
                if (int expected = phase; !next_phase[piece].compare_exchange_strong(expected, phase + 1)) continue;
                work(phase, piece);
                ++finished;
            }
            for (int spins = 0; finished < (phase + 1) * count; ++spins)
                if (spins > spins_before_yielding) std::this_thread::yield();
        }
    });
}

void share_threads(std::size_t count, const std::function<void(std::size_t)>& work) {
    const int workers = static_cast<int>(std::clamp<std::size_t>(count, 1, thread_count())),
              each = thread_count() / workers;
    std::atomic<std::size_t> next = 0;
    std::vector<std::thread> threads;
    for (int n = 0; n < workers; ++n)
        threads.emplace_back([&] {
            within_threads(each, [&] {
                for (std::size_t task = next++; task < count; task = next++) work(task);
            });
        });
    for (std::thread& thread : threads) thread.join();
}

}  // namespace stopewright
