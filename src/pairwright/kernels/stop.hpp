// The deadline and the interrupt flag that every kernel polls. A poll costs one reading of the clock.
#pragma once
#include <algorithm>
#include <atomic>
#include <chrono>
#include <memory>

namespace pairwright {

class Stop {
public:
    explicit Stop(double seconds) : deadline_(now() + seconds) {}

    // A copy with an earlier deadline. Copies share the interrupt flag.
    Stop within(double seconds) const {
        Stop inner = *this;
        inner.deadline_ = std::min(deadline_, now() + seconds);
        return inner;
    }
    void interrupt() { flag_->store(true); }
    bool interrupted() const { return flag_->load(std::memory_order_relaxed); }
    double remaining() const { return interrupted() ? 0.0 : std::max(0.0, deadline_ - now()); }
    bool reached() const { return remaining() <= 0.0; }

private:
    static double now() {
        return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
    }
    double deadline_;
    std::shared_ptr<std::atomic<bool>> flag_ = std::make_shared<std::atomic<bool>>(false);
};

}  // namespace pairwright
