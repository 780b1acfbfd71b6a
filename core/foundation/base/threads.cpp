// All that is asked of TBB.
#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include "core/foundation/base/parallel.h"

namespace stopewright {

void in_parallel(std::size_t count, const std::function<void(std::size_t)>& work) {
    if (count == 1) return work(0);
    tbb::parallel_for(std::size_t{0}, count, work, tbb::simple_partitioner());
}

void in_pipeline(std::size_t slots, const std::function<bool(std::size_t)>& fill,
                 const std::function<void(std::size_t)>& work, const std::function<void(std::size_t)>& empty) {
    std::size_t filled = 0;
    const auto first = [&](tbb::flow_control& flow) {
        const std::size_t slot = filled++ % slots;
        if (!fill(slot)) flow.stop();
        return slot;
    };
    const auto middle = [&](std::size_t slot) {
        work(slot);
        return slot;
    };
    tbb::parallel_pipeline(slots, tbb::make_filter<void, std::size_t>(tbb::filter_mode::serial_in_order, first) &
                                      tbb::make_filter<std::size_t, std::size_t>(tbb::filter_mode::parallel, middle) &
                                      tbb::make_filter<std::size_t, void>(tbb::filter_mode::serial_in_order, empty));
}

int thread_count() { return tbb::this_task_arena::max_concurrency(); }

void within_threads(int threads, const std::function<void()>& work) {
    if (threads == 0) return work();
    tbb::task_arena(threads).execute(work);
}

void with_threads(int threads, const std::function<void()>& work) {
    if (threads == 0) return work();
    const tbb::global_control allowed(tbb::global_control::max_allowed_parallelism, threads);
    within_threads(threads, work);
}

}  // namespace stopewright
