// Picks the cheapest few of many offers. Of equal ones, the first offered win.
#pragma once
#include <algorithm>
#include <cstdint>
#include <limits>
#include <vector>

namespace pairwright {

constexpr int64_t unreachable = std::numeric_limits<int64_t>::max();

// A way to send flow to `head`, which is worth taking once the sender's price has risen to `price`.
struct Offer {
    int64_t price;
    int32_t head, arc;
};

class Cheapest {
public:
    void reset(size_t count) {
        count_ = count;
        cutoff_ = unreachable;
        offers_.clear();
    }
    bool wants(int64_t price) const { return price < cutoff_; }

    // Requires: wants(offer.price).
    void add(Offer offer) {
        if (offers_.size() < count_ || count_ > most_inserted) offers_.push_back(offer);
        if (count_ > most_inserted) return;
        size_t at = offers_.size() - 1;
        for (; at > 0 && offers_[at - 1].price > offer.price; --at) offers_[at] = offers_[at - 1];
        offers_[at] = offer;
        if (offers_.size() == count_) cutoff_ = offers_.back().price;
    }

    // The cheapest first.
    const std::vector<Offer>& sorted() {
        if (count_ <= most_inserted) return offers_;
        std::stable_sort(offers_.begin(), offers_.end(), [](Offer a, Offer b) { return a.price < b.price; });
        offers_.resize(std::min(count_, offers_.size()));
        return offers_;
    }

private:
    static constexpr size_t most_inserted = 160;  // for more, one sort beats keeping them in order

    size_t count_ = 0;
    int64_t cutoff_ = unreachable;
    std::vector<Offer> offers_;
};

}  // namespace pairwright
