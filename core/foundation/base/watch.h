#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>

#include "core/foundation/base/input_error.h"
#include "stopewright/solve.h"

namespace stopewright {

class Stopwatch {
public:
    double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

    // As if it had been started so much later.
    Stopwatch later_by(double seconds) const {
        Stopwatch later = *this;
        later.start_ += std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(seconds));
        return later;
    }

private:
    using Clock = std::chrono::steady_clock;
    Clock::time_point start_ = Clock::now();
};

// What a solver is asked for, when it must stop, and where it reports.
struct Watch {
    double gap = 1e-4;
    double time_limit_s = std::numeric_limits<double>::infinity();
    std::uint64_t seed = 1;
    const std::atomic<bool>* interrupt = nullptr;
    std::function<void(double value, std::optional<double> bound)> on_progress;  // may be called from any thread
    Stopwatch clock;
    // Set once time has changed any step's work, after which the answer may not repeat. Shared with those steps.
    std::shared_ptr<std::atomic<bool>> hurried = std::make_shared<std::atomic<bool>>(false);

    bool interrupted() const { return interrupt != nullptr && interrupt->load(); }
    double seconds_left() const { return time_limit_s - clock.seconds(); }
    bool expired() const {
        if (!interrupted() && seconds_left() > 0) return false;
        *hurried = true;
        return true;
    }

    // Why the solver stopped: `otherwise`, unless it was cut short.
    StopReason reason(StopReason otherwise) const {
        if (interrupted()) return StopReason::interrupted;
        return *hurried ? StopReason::time_limit : otherwise;
    }

    void report(double value, std::optional<double> bound) const {
        if (on_progress) on_progress(value, bound);
    }

    // A silent watch for one step of a larger solve, which may use `share` of the time that is left.
    Watch step(double share) const { return {gap, seconds_left() * share, seed, interrupt, {}, {}, hurried}; }

    // The same watch, but expiring after `share` of the time that is left.
    Watch within(double share) const {
        Watch sooner = *this;
        sooner.time_limit_s = clock.seconds() + share * seconds_left();
        return sooner;
    }

    // The same watch, but expiring so much sooner, for work that must follow.
    Watch sparing(double seconds) const {
        Watch sooner = *this;
        sooner.time_limit_s -= seconds;
        return sooner;
    }
};

// Refuses limits that make no sense.
inline Watch watch_of(const Control& control) {
    if (!(control.gap >= 0 && control.gap <= 1)) refuse("solver.gap", "this must be from 0 to 1");
    if (!(control.time_limit > 0)) refuse("solver.time_limit", "this must be more than 0");
    if (control.threads < 0) refuse("threads", "this must be at least 0");
    return {control.gap, control.time_limit, control.seed, control.cancel, control.on_progress, {}};
}

}  // namespace stopewright
