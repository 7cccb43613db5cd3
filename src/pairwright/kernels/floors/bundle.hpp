// The cheapest few items whose amounts reach a sum, by depth-first search on those that are not dominated.
#pragma once
#include <algorithm>
#include <cstdint>
#include <limits>
#include <vector>

namespace pairwright {

// A bundle holds at most `room[kind[j]]` items of the kind of item j, unless that is -1. Some items are `wanted`.
struct Items {
    const double* amount;
    const int32_t* kind;
    const int64_t* room;
    const bool* wanted;

    using Place = std::vector<int64_t>::const_iterator;

    bool has_room(Place first, Place end, int64_t item) const {
        const int32_t own = kind[item];
        return own < 0 || std::count_if(first, end, [&](int64_t j) { return kind[j] == own; }) < room[own];
    }
};

// A bundle has `lo` to `hi` of the items from `first` to `end`, whose amounts fall. Theirs must sum to `need`, and
// at least `wanted` must be wanted ones.
struct Order {
    int64_t first, end, lo, hi, wanted;
    double need;
};

// The cheapest bundle among the items seen so far, if amounts did not matter.
class CheapestSoFar {
public:
    void clear() {
        items_.clear();
        costs_.clear();
    }

    // Returns false, and leaves the item out, if those that cost no more fill a bundle or its kind.
    bool admit(const Items& all, int64_t item, double cost, size_t most) {
        if (costs_.size() == most && cost >= costs_.back()) return false;
        size_t place = std::upper_bound(costs_.begin(), costs_.end(), cost) - costs_.begin();
        if (!all.has_room(items_.begin(), items_.begin() + place, item)) return false;
        items_.insert(items_.begin() + place, item);
        costs_.insert(costs_.begin() + place, cost);
        while (place < std::min(most, costs_.size()) &&
               all.has_room(items_.begin(), items_.begin() + place, items_[place]))
            ++place;
        if (place < costs_.size()) {
            items_.erase(items_.begin() + place);
            costs_.erase(costs_.begin() + place);
        }
        return true;
    }

private:
    std::vector<int64_t> items_;
    std::vector<double> costs_;  // rising
};

class Bundle {
public:
    static constexpr double infinity = std::numeric_limits<double>::infinity();

    std::vector<int64_t> items;  // the cheapest that were found
    double cost = infinity;

    explicit Bundle(Items all) : all_(all) {}

    // Returns whether no bundle is cheaper than the one that was found.
    template <class Price> bool solve(const Order& order, Price price) {
        lo_ = size_t(order.lo);
        hi_ = size_t(order.hi);
        gather(order.first, hi_ ? order.end : order.first, order.need, price);
        cost = infinity;
        nodes_ = 0;
        extend(0, order.need, order.wanted, 0);
        return nodes_ < most_nodes;
    }

private:
    static constexpr int64_t most_nodes = 20'000;
    struct Candidate {
        int64_t item;
        double amount, cost, least;  // the least cost from here on
    };

    // An item is not needed if even the best cannot make up for it, or if one that has as much and costs no more
    // can always take its place. Only a wanted item can take the place of another.
    template <class Price> void gather(int64_t first, int64_t end, double need, Price price) {
        candidates_.clear();
        of_all_.clear();
        of_wanted_.clear();
        for (int64_t item = first; item < end && size_t(item - first) + 1 < hi_; ++item)
            need -= std::max(all_.amount[item], 0.0);
        for (int64_t item = first; item < end && all_.amount[item] >= need; ++item) {
            const double own = price(item);
            bool is_needed = of_all_.admit(all_, item, own, hi_);
            if (all_.wanted[item]) is_needed = of_wanted_.admit(all_, item, own, hi_);
            if (is_needed) candidates_.push_back({item, all_.amount[item], own, own});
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

    void extend(size_t next, double need, int64_t missing, double paid) {
        if (need <= 0 && missing <= 0 && taken_.size() >= lo_ && paid < cost) {
            cost = paid;
            items = taken_;
        }
        for (size_t k = next; nodes_ < most_nodes; ++k, ++nodes_) {
            const size_t count = fewest(k, need);
            if (!count) return;
            const Candidate& own = candidates_[k];
            const double others = double((own.least < 0 ? hi_ - taken_.size() : count) - 1) * own.least;
            if (paid + own.least + others >= cost) return;
            if (paid + own.cost + others >= cost || !all_.has_room(taken_.begin(), taken_.end(), own.item)) continue;
            const int64_t still_missing = all_.wanted[own.item] ? missing - 1 : missing;
            if (still_missing >= int64_t(hi_ - taken_.size())) continue;
            taken_.push_back(own.item);
            extend(k + 1, need - own.amount, still_missing, paid + own.cost);
            taken_.pop_back();
        }
    }

    Items all_;
    size_t lo_ = 0, hi_ = 0;
    int64_t nodes_ = 0;
    std::vector<Candidate> candidates_;
    CheapestSoFar of_all_, of_wanted_;
    std::vector<int64_t> taken_;
};

}  // namespace pairwright
