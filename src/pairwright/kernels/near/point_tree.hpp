// A k-d tree (Bentley, 1975) whose nodes are open to a search that keeps figures of its own on them.
// Node 1 is the root, and node k has the children 2k and 2k + 1. All leaves are equally deep.
#pragma once
#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>
#include <vector>

#include "near/metric.hpp"

namespace pairwright {

class PointTree {
public:
    static constexpr size_t leaf_size = 32;  // members of a leaf, which are measured together
    using Totals = std::array<double, leaf_size>;

    // Holds the vertices from `first` up to `end`, of which there is at least one. `points` has a row for each vertex.
    PointTree(const double* points, size_t dimensions, int32_t first, int32_t end, Metric metric)
        : metric(metric), dimensions(dimensions), points_(points), members_(end - first) {
        std::iota(members_.begin(), members_.end(), first);
        while (leaves * leaf_size < members_.size()) leaves *= 2;
        boxes_.resize(2 * leaves * 2 * dimensions);
        coordinates_.resize(leaves * dimensions * leaf_size);
        build(1, 0, leaves);
    }

    const Metric metric;
    const size_t dimensions;
    size_t leaves = 1;  // leaf k is node leaves + k

    const double* point(int32_t vertex) const { return points_ + size_t(vertex) * dimensions; }
    const int32_t* begin(size_t leaf) const { return members_.data() + start(leaf); }
    const int32_t* end(size_t leaf) const { return begin(leaf + 1); }

    // No member of the node is nearer to the point than this.
    double distance_to(size_t node, const double* at) const {
        const double *low = &boxes_[2 * node * dimensions], *high = low + dimensions;
        double total = 0;
        for (size_t k = 0; k < dimensions; ++k)
            total += metric.term(at[k] - std::min(std::max(at[k], low[k]), high[k]));
        return metric.distance(total);
    }

    // The metric's total between the point and each member of the leaf.
    Totals totals(size_t leaf, const double* at) const {
        return metric.length == Metric::manhattan ? totals_by(leaf, at, [](double apart) { return std::abs(apart); })
                                                  : totals_by(leaf, at, [](double apart) { return apart * apart; });
    }

private:
    static constexpr size_t lanes = 16;  // so many totals stay in registers

    template <class Term> Totals totals_by(size_t leaf, const double* at, Term term) const {
        Totals totals;
        for (size_t first = 0; first < leaf_size; first += lanes) {
            double sums[lanes] = {};
            const double* row = &coordinates_[leaf * dimensions * leaf_size + first];
            for (size_t k = 0; k < dimensions; ++k, row += leaf_size)
                for (size_t i = 0; i < lanes; ++i) sums[i] += term(row[i] - at[k]);
            std::copy_n(sums, lanes, &totals[first]);
        }
        return totals;
    }

    size_t start(size_t leaf) const { return leaf * members_.size() / leaves; }

    void build(size_t node, size_t leaf, size_t count) {
        const auto first = members_.begin() + start(leaf), last = members_.begin() + start(leaf + count);
        double *low = &boxes_[2 * node * dimensions], *high = low + dimensions;
        std::copy_n(point(*first), dimensions, low);
        std::copy_n(point(*first), dimensions, high);
        for (auto member = first; member != last; ++member) {
            for (size_t k = 0; k < dimensions; ++k) {
                low[k] = std::min(low[k], point(*member)[k]);
                high[k] = std::max(high[k], point(*member)[k]);
            }
        }
        if (count == 1) return fill(leaf);
        size_t widest = 0;
        for (size_t k = 1; k < dimensions; ++k)
            if (high[k] - low[k] > high[widest] - low[widest]) widest = k;
        std::nth_element(first, members_.begin() + start(leaf + count / 2), last,
                         [&](int32_t a, int32_t b) { return point(a)[widest] < point(b)[widest]; });
        build(2 * node, leaf, count / 2);
        build(2 * node + 1, leaf + count / 2, count / 2);
    }

    void fill(size_t leaf) {
        for (size_t i = 0; begin(leaf) + i < end(leaf); ++i)
            for (size_t k = 0; k < dimensions; ++k)
                coordinates_[(leaf * dimensions + k) * leaf_size + i] = point(begin(leaf)[i])[k];
    }

    const double* points_;
    std::vector<int32_t> members_;
    std::vector<double> boxes_;        // for each node, its least and then its greatest coordinates
    std::vector<double> coordinates_;  // for each leaf, a row for each dimension
};

}  // namespace pairwright
