// Sums the prices of the nested sets around both of two vertices, in O(log depth), with the skew-binary jump
// pointers of Myers (1983). Requires: a parent comes before its children; -1 stands for no set.
#pragma once
#include <cstdint>
#include <utility>
#include <vector>

namespace pairwright {

template <class Price> class NestedSets {
public:
    NestedSets(size_t count, const int32_t* parent, const Price* price) : sets_(count + 1) {
        for (size_t k = 1; k <= count; ++k) {
            const int32_t up = parent[k - 1] + 1;
            const Set &above = sets_[up], &far = sets_[above.jump];
            const bool equal_leaps = above.depth - far.depth == far.depth - sets_[far.jump].depth;
            sets_[k] = {above.total + price[k - 1], up, equal_leaps ? far.jump : up, above.depth + 1};
        }
    }

    // Takes the smallest set around each of the two vertices.
    Price shared(int32_t a, int32_t b) const { return sets_[around(a, b) + 1].total; }

    // The smallest set around both sets.
    int32_t around(int32_t a, int32_t b) const {
        if (a < 0 || b < 0) return -1;
        ++a;
        ++b;
        if (sets_[a].depth < sets_[b].depth) std::swap(a, b);
        while (sets_[a].depth > sets_[b].depth)
            a = sets_[sets_[a].jump].depth < sets_[b].depth ? sets_[a].parent : sets_[a].jump;
        while (a != b) {
            const bool leap = sets_[a].jump != sets_[b].jump;
            a = leap ? sets_[a].jump : sets_[a].parent;
            b = leap ? sets_[b].jump : sets_[b].parent;
        }
        return a - 1;
    }

private:
    struct Set {
        Price total = 0;
        int32_t parent = 0, jump = 0, depth = 0;
    };
    std::vector<Set> sets_;  // set k is at k + 1, below a root that holds everything
};

}  // namespace pairwright
