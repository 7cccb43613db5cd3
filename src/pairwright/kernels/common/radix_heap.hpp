// Wakes items at whole-number times that never run backwards: a radix heap (Ahuja, Mehlhorn, Orlin and
// Tarjan, 1990). An item has at most one live appointment, its earliest. Equal times are served in order.
#pragma once
#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <vector>
#ifdef _MSC_VER
#include <intrin.h>
#endif

namespace pairwright {

class RadixHeap {
public:
    static constexpr int64_t never = std::numeric_limits<int64_t>::max();

    void reset(size_t items) {
        due_.assign(items, never);
        for (auto& bucket : buckets_) bucket.clear();
        now_ = 0;
        served_ = 0;
        booked_ = 0;
    }
    int64_t now() const { return now_; }

    // Requires: time >= now().
    void wake(int32_t item, int64_t time) {
        if (time >= due_[item]) return;
        due_[item] = time;
        buckets_[bucket_of(time)].push_back({time, item});
        if (++booked_ > most_entries * due_.size()) drop_stale();
    }

    // Advances to the next appointment and returns its item, or -1 if there is none.
    int32_t next() {
        while (served_ < buckets_[0].size() || advance()) {
            const int32_t item = buckets_[0][served_++].item;
            if (due_[item] != now_) continue;
            due_[item] = never;
            return item;
        }
        return -1;
    }

private:
    static constexpr size_t most_entries = 8;  // for each item, between two sweeps

    struct Entry {
        int64_t time;
        int32_t item;
    };

    // Bucket k holds the times whose highest bit that differs from now() is bit k - 1.
    int bucket_of(int64_t time) const {
        const uint64_t differing = uint64_t(time ^ now_);
#ifdef _MSC_VER
        unsigned long bit;
        return _BitScanReverse64(&bit, differing) ? int(bit) + 1 : 0;
#else
        return differing ? 64 - __builtin_clzll(differing) : 0;
#endif
    }

    // Served and overtaken entries would pile up for as long as the time stands still.
    void drop_stale() {
        buckets_[0].erase(buckets_[0].begin(), buckets_[0].begin() + served_);
        std::vector<bool> kept(due_.size(), false);
        for (auto& bucket : buckets_) {
            std::vector<Entry> live;
            for (const Entry& entry : bucket) {
                if (entry.time != due_[entry.item] || kept[entry.item]) continue;
                kept[entry.item] = true;
                live.push_back(entry);
            }
            bucket = std::move(live);
        }
        served_ = 0;
        booked_ = 0;
    }

    bool advance() {
        buckets_[0].clear();
        served_ = 0;
        for (auto& bucket : buckets_) {
            if (bucket.empty()) continue;
            now_ = never;
            for (const Entry& entry : bucket) now_ = std::min(now_, entry.time);
            for (const Entry& entry : bucket) buckets_[bucket_of(entry.time)].push_back(entry);
            bucket.clear();
            return true;
        }
        return false;
    }

    std::array<std::vector<Entry>, 64> buckets_;
    std::vector<int64_t> due_;
    int64_t now_ = 0;
    size_t served_ = 0, booked_ = 0;
};

}  // namespace pairwright
