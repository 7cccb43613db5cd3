// Disjoint sets of the numbers 0..n-1, by size and with path halving (Tarjan and van Leeuwen, 1984).
#pragma once
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace pairwright {

class UnionFind {
public:
    explicit UnionFind(size_t n) : up_(n, -1), sets_(n) {}

    int32_t find(int32_t x) {
        while (up_[x] >= 0) {
            if (up_[up_[x]] >= 0) up_[x] = up_[up_[x]];
            x = up_[x];
        }
        return x;
    }
    // Returns whether a and b were in different sets.
    bool join(int32_t a, int32_t b) {
        a = find(a);
        b = find(b);
        if (a == b) return false;
        if (up_[a] > up_[b]) std::swap(a, b);
        up_[a] += up_[b];
        up_[b] = a;
        --sets_;
        return true;
    }
    size_t sets() const { return sets_; }

    // Numbers the sets from 0, in the order of their first members, and returns each member's number.
    std::vector<int32_t> labels() {
        std::vector<int32_t> label(up_.size(), -1);
        int32_t next = 0;
        for (size_t x = 0; x < up_.size(); ++x) {
            int32_t root = find(int32_t(x));
            if (label[root] < 0) label[root] = next++;
            label[x] = label[root];
        }
        return label;
    }

private:
    std::vector<int32_t> up_;  // the parent; at a root, minus the size of the set
    size_t sets_;
};

}  // namespace pairwright
