// The deadline and the interrupt flag that every kernel polls. A poll costs one reading of the clock.
#pragma once
#include <algorithm>
#include <atomic>
#include <chrono>
#include <memory>
#include <vector>

namespace pairwright {

class Stop {
public:
    explicit Stop(double seconds) { add_deadline(seconds); }

    // A copy with one more deadline. Copies share the interrupt flag.
    Stop within(double seconds) const {
        Stop inner = *this;
        inner.add_deadline(seconds);
        return inner;
    }
    // Ends this stop and those made from it, but not the one that it was made from.
    void expire() { deadlines_.back()->store(now()); }
    void interrupt() { flag_->store(true); }
    bool interrupted() const { return flag_->load(std::memory_order_relaxed); }
    double remaining() const {
        double first = deadlines_.back()->load();
        for (const auto& deadline : deadlines_) first = std::min(first, deadline->load());
        return interrupted() ? 0.0 : std::max(0.0, first - now());
    }
    bool reached() const { return remaining() <= 0.0; }

private:
    static double now() {
        return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
    }
    void add_deadline(double seconds) { deadlines_.push_back(std::make_shared<std::atomic<double>>(now() + seconds)); }

    std::vector<std::shared_ptr<std::atomic<double>>> deadlines_;
    std::shared_ptr<std::atomic<bool>> flag_ = std::make_shared<std::atomic<bool>>(false);
};

}  // namespace pairwright
