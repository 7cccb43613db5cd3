// The heaviest forest, by Filter-Kruskal (Osipov, Sanders and Singler, 2009).
// Time: O(m log m), and near O(m) on dense graphs. Ties go to the lower edge index.
// Requires: 0 <= u[e], v[e] < n. An edge of weight NaN is not available.
// Invariant: the kept edges are part of some heaviest forest, and two vertices share a set exactly when
// the kept edges connect them.
#pragma once
#include <algorithm>
#include <cmath>

#include "common/stop.hpp"
#include "common/union_find.hpp"

namespace pairwright {

struct Ranked {
    double weight;
    int32_t edge;
    // Heaviest first.
    bool operator<(const Ranked& other) const {
        return weight > other.weight || (weight == other.weight && edge < other.edge);
    }
};

class Kruskal {
public:
    Kruskal(const int32_t* u, const int32_t* v, size_t n, const Stop& stop) : u_(u), v_(v), sets_(n), stop_(stop) {}

    // Writes the kept edges, heaviest first, to `kept`. Returns false if stopped before the end.
    bool run(size_t m, const double* weight, int32_t* kept) {
        if (stop_.reached()) return false;
        std::vector<Ranked> edges;
        edges.reserve(m);
        for (size_t e = 0; e < m; ++e)
            if (!std::isnan(weight[e])) edges.push_back({weight[e], int32_t(e)});
        kept_ = kept;
        return scan(edges.data(), edges.data() + edges.size());
    }

private:
    bool scan(Ranked* first, Ranked* last) {
        if (sets_.sets() <= 1) return true;
        size_t size = last - first;
        if (size <= 256) {
            std::sort(first, last);
            for (; first != last; ++first)
                if (sets_.join(u_[first->edge], v_[first->edge])) *kept_++ = first->edge;
            return true;
        }
        if (size > 10000 && stop_.reached()) return false;
        Ranked* middle = first + std::min(size / 2, std::max(size / 16, 2 * sets_.sets()));
        std::nth_element(first, middle, last);
        auto is_loop = [&](const Ranked& x) { return sets_.find(u_[x.edge]) == sets_.find(v_[x.edge]); };
        return scan(first, middle) && scan(middle, std::remove_if(middle, last, is_loop));
    }

    const int32_t *u_, *v_;
    UnionFind sets_;
    const Stop& stop_;
    int32_t* kept_ = nullptr;
};

}  // namespace pairwright
