// Calls work(k) for k in [0, count) on up to `threads` threads, the caller's among them.
// Requires: calls for different k write to different places, so the result is the same on any number of
// threads. The first exception is rethrown once every thread has ended.
#pragma once
#include <atomic>
#include <cstddef>
#include <exception>
#include <system_error>
#include <thread>
#include <vector>

namespace pairwright {

template <class Work> void parallel_for(size_t count, size_t threads, Work work) {
    std::atomic<size_t> next{0};
    std::atomic<bool> failed{false};
    std::exception_ptr failure;
    auto drain = [&] {
        try {
            for (size_t k; !failed && (k = next++) < count;) work(k);
        } catch (...) {
            if (!failed.exchange(true)) failure = std::current_exception();
        }
    };
    std::vector<std::thread> pool;
    try {
        for (size_t t = 1; t < threads && t < count; ++t) pool.emplace_back(drain);
    } catch (const std::system_error&) {  // no more threads to be had: those we have do the work
    }
    drain();
    for (auto& thread : pool) thread.join();
    if (failure) std::rethrow_exception(failure);
}

}  // namespace pairwright
