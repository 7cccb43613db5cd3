// Items sorted by a small key. Keys that are in order already, as the rows of most tables are, cost no memory.
#pragma once
#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

namespace pairwright {

class Buckets {
public:
    // Requires: 0 <= key[item] < keys.
    Buckets(const int32_t* key, size_t items, size_t keys) : first_(keys + 2, 0) {
        if (std::is_sorted(key, key + items)) {
            const int32_t *at = key, *end = key + items;
            for (size_t k = 0; k < keys; ++k) {
                while (end - at > stride && size_t(at[stride]) == k) at += stride;
                while (at < end && size_t(*at) == k) ++at;
                first_[k + 1] = int32_t(at - key);
            }
            return;
        }
        for (size_t item = 0; item < items; ++item) ++first_[key[item] + 2];
        std::partial_sum(first_.begin(), first_.end(), first_.begin());
        order_.resize(items);
        for (size_t item = 0; item < items; ++item) order_[first_[key[item] + 1]++] = int32_t(item);
    }

    int32_t size(int32_t key) const { return first_[key + 1] - first_[key]; }

    // Visits the items of a key, from the one at position `start` and round to the one before it.
    template <class Visit> void each(int32_t key, Visit visit, int32_t start = 0) const {
        const int32_t middle = first_[key] + start;
        for (const auto& [from, to] : {std::pair(middle, first_[key + 1]), std::pair(first_[key], middle)}) {
            if (order_.empty())
                for (int32_t at = from; at < to; ++at) visit(at);
            else
                for (int32_t at = from; at < to; ++at) visit(order_[at]);
        }
    }

private:
    static constexpr int stride = 16;

    std::vector<int32_t> first_, order_;
};

// Lists a tree's nodes, parents first. Its root is its last node.
inline std::vector<int32_t> top_down(const Buckets& children, int32_t root) {
    std::vector<int32_t> order{root};
    for (size_t k = 0; k < order.size(); ++k) children.each(order[k], [&](int32_t child) { order.push_back(child); });
    return order;
}

}  // namespace pairwright
