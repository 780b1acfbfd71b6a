// Keeps the memory of passes that run at once within a total, however many threads there are.
#pragma once

#include <condition_variable>
#include <mutex>

namespace stopewright::slices {

class MemoryGate {
public:
    explicit MemoryGate(double bytes) : free_(bytes) {}

    // Waits until there is room, which there always is for one alone. Its holder must not start parallel work.
    class Hold {
    public:
        Hold(MemoryGate& gate, double bytes) : gate_(gate), bytes_(bytes) {
            std::unique_lock lock(gate_.mutex_);
            gate_.freed_.wait(lock, [&] { return gate_.holders_ == 0 || gate_.free_ >= bytes_; });
            gate_.free_ -= bytes_;
            ++gate_.holders_;
        }
        Hold(const Hold&) = delete;
        Hold& operator=(const Hold&) = delete;
        ~Hold() {
            const std::scoped_lock lock(gate_.mutex_);
            gate_.free_ += bytes_;
            --gate_.holders_;
            gate_.freed_.notify_all();
        }

    private:
        MemoryGate& gate_;
        double bytes_;
    };

private:
    double free_;
    int holders_ = 0;
    std::mutex mutex_;
    std::condition_variable freed_;
};

}  // namespace stopewright::slices
