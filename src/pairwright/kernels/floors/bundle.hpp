// The cheapest few items whose amounts reach a sum, by depth-first search on those that are not dominated.
#pragma once
#include <algorithm>
#include <cstdint>
#include <limits>
#include <vector>

namespace pairwright {

// A bundle holds at most `room[kind[j]]` items of the kind of item j, unless that is -1.
struct Items {
    const double* amount;
    const int32_t* kind;
    const int64_t* room;
};

class Bundle {
public:
    static constexpr double infinity = std::numeric_limits<double>::infinity();

    std::vector<int64_t> items;  // the cheapest that were found
    double cost = infinity;

    explicit Bundle(Items all) : all_(all) {}

    // Chooses `lo` to `hi` of the items from `first` to `end`, whose amounts fall. Returns whether none are cheaper.
    template <class Price> bool solve(int64_t first, int64_t end, size_t lo, size_t hi, double need, Price price) {
        lo_ = lo;
        hi_ = hi;
        gather(first, hi ? end : first, need, price);
        cost = infinity;
        nodes_ = 0;
        extend(0, need, 0);
        return nodes_ < most_nodes;
    }

private:
    static constexpr int64_t most_nodes = 20'000;
    struct Candidate {
        int64_t item;
        double amount, cost, least;  // the least cost from here on
    };

    using Place = std::vector<int64_t>::const_iterator;

    bool has_room(Place first, Place end, int64_t item) const {
        const int32_t kind = all_.kind[item];
        return kind < 0 || std::count_if(first, end, [&](int64_t j) { return all_.kind[j] == kind; }) < all_.room[kind];
    }

    // An item is not needed if even the best cannot make up for it, or if those that have as much and cost no more
    // fill a bundle or its kind.
    template <class Price> void gather(int64_t first, int64_t end, double need, Price price) {
        candidates_.clear();
        cheapest_.clear();
        costs_.clear();
        for (int64_t item = first; item < end && size_t(item - first) + 1 < hi_; ++item)
            need -= std::max(all_.amount[item], 0.0);
        for (int64_t item = first; item < end && all_.amount[item] >= need; ++item) {
            const double own = price(item);
            if (costs_.size() == hi_ && own >= costs_.back()) continue;
            size_t place = std::upper_bound(costs_.begin(), costs_.end(), own) - costs_.begin();
            if (!has_room(cheapest_.begin(), cheapest_.begin() + place, item)) continue;
            candidates_.push_back({item, all_.amount[item], own, own});
            cheapest_.insert(cheapest_.begin() + place, item);
            costs_.insert(costs_.begin() + place, own);
            while (place < std::min(hi_, costs_.size()) &&
                   has_room(cheapest_.begin(), cheapest_.begin() + place, cheapest_[place]))
                ++place;
            if (place == costs_.size()) continue;
            cheapest_.erase(cheapest_.begin() + place);
            costs_.erase(costs_.begin() + place);
        }
        for (size_t k = candidates_.size(); k-- > 1;)
            candidates_[k - 1].least = std::min(candidates_[k - 1].least, candidates_[k].least);
    }

    // Returns the fewest candidates from k on that can complete the bundle, or 0 if none can.
    size_t fewest(size_t k, double need) const {
        for (size_t count = 1; taken_.size() + count <= hi_ && k < candidates_.size(); ++count) {
            need -= candidates_[k++].amount;
            if (need <= 0 && taken_.size() + count >= lo_) return count;
        }
        return 0;
    }

    void extend(size_t next, double need, double paid) {
        if (need <= 0 && taken_.size() >= lo_ && paid < cost) {
            cost = paid;
            items = taken_;
        }
        for (size_t k = next; nodes_ < most_nodes; ++k, ++nodes_) {
            const size_t count = fewest(k, need);
            if (!count) return;
            const Candidate& own = candidates_[k];
            const double others = double((own.least < 0 ? hi_ - taken_.size() : count) - 1) * own.least;
            if (paid + own.least + others >= cost) return;
            if (paid + own.cost + others >= cost || !has_room(taken_.begin(), taken_.end(), own.item)) continue;
            taken_.push_back(own.item);
            extend(k + 1, need - own.amount, paid + own.cost);
            taken_.pop_back();
        }
    }

    Items all_;
    size_t lo_ = 0, hi_ = 0;
    int64_t nodes_ = 0;
    std::vector<Candidate> candidates_;
    std::vector<double> costs_;  // of the cheapest bundle so far if amounts did not matter, rising
    std::vector<int64_t> cheapest_, taken_;
};

}  // namespace pairwright
