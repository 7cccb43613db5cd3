// Two-stage matching on a rooted forest (Escoffier et al., 2010, section 4.2), one child at a time.
// Link k joins child[k] to parent[k], and every link below a vertex comes before the link above it. It gains
// now[k] now, and later[k * r + s] in scenario s, with the probability folded in. A later gain is at least 0;
// a link that cannot be taken now has -infinity.
#pragma once
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

#include "common/stop.hpp"

namespace pairwright {

struct RootedForest {
    size_t n, m;
    const int32_t *child, *parent;
};

// Peels the leaves off a graph. Returns the peeled edges in that order, and writes each one's leaf to `child`.
// All m edges are returned exactly when the graph is a forest. A path is peeled from one end to the other.
inline std::vector<int32_t> peel(size_t n, size_t m, const int32_t* u, const int32_t* v, std::vector<int32_t>& child) {
    std::vector<int32_t> degree(n), edge(n), order;  // edge[x] is the xor of the edges left at x
    for (size_t e = 0; e < m; ++e)
        for (int32_t x : {u[e], v[e]}) {
            ++degree[x];
            edge[x] ^= int32_t(e);
        }
    for (size_t start = 0; start < n; ++start)
        for (int32_t x = int32_t(start); degree[x] == 1;) {
            int32_t e = edge[x];
            order.push_back(e);
            child.push_back(x);
            degree[x] = 0;
            x ^= u[e] ^ v[e];
            --degree[x];
            edge[x] ^= e;
        }
    return order;
}

// Marks a heaviest matching in `chosen`, in O(n) time. Links of gain NaN or at most 0 are never chosen.
inline void match_forest(const RootedForest& forest, const double* gain, bool* chosen) {
    std::vector<double> worth(forest.n);  // what a vertex adds to its subtree, by way of link best[x]
    std::vector<int64_t> best(forest.n, -1);
    for (size_t k = 0; k < forest.m; ++k) {
        double added = gain[k] - worth[forest.child[k]];
        if (added > worth[forest.parent[k]]) {
            worth[forest.parent[k]] = added;
            best[forest.parent[k]] = k;
        }
    }
    for (size_t k = forest.m; k-- > 0;)
        if ((chosen[k] = best[forest.parent[k]] == int64_t(k))) best[forest.child[k]] = -1;
}

// Returns the links to take now, or nothing if stopped. Requires r <= 16.
// Time: O(3^r) for each link but the first at its parent, and O(r 2^r) for those. Memory: O(m 2^r).
// Invariant: table[x][S] is the best gain below x, from the links seen so far, if x may be matched only later
// and only in the scenarios S. now_gain[x] is the best if x is matched now, by link now_link[x].
inline std::optional<std::vector<int32_t>> best_forest(const RootedForest& forest, size_t r, const double* now,
                                                       const double* later, const Stop& stop) {
    const size_t size = size_t{1} << r, all = size - 1;
    std::vector<std::vector<double>> table(forest.n);
    std::vector<double> now_gain(forest.n, -HUGE_VAL), offer(size), gain(size);
    std::vector<int64_t> now_link(forest.n, -1);
    std::vector<uint16_t> used(forest.m * size), best_use(size);  // used[k, S]: where in S link k is matched
    std::vector<bool> prefers_now(forest.n);
    auto at = [&](int32_t x, size_t set) { return table[x].empty() ? 0.0 : table[x][set]; };

    for (size_t k = 0; k < forest.m; ++k) {
        if ((r > 8 || k % 256 == 255) && stop.reached()) return std::nullopt;
        const int32_t x = forest.child[k], y = forest.parent[k];
        const double alone = std::max(at(x, all), now_gain[x]);
        prefers_now[x] = now_gain[x] > at(x, all);
        now_gain[y] += alone;
        if (double taken = at(y, 0) + now[k] + at(x, 0); taken > now_gain[y]) {
            now_gain[y] = taken;
            now_link[y] = k;
        }

        // offer[S]: the best gain of this link and all below it, if y is to be had in the scenarios S.
        for (size_t s = 0; s < r; ++s)
            for (size_t set = 0, bit = size_t{1} << s; set < bit; ++set) gain[set | bit] = gain[set] + later[k * r + s];
        for (size_t set = 0; set < size; ++set) {
            offer[set] = gain[set] + at(x, all ^ set);
            best_use[set] = uint16_t(set);
        }
        offer[0] = alone;
        for (size_t bit = 1; bit < size; bit *= 2)
            for (size_t set = bit; set < size; set = (set + 1) | bit)
                if (offer[set ^ bit] >= offer[set]) {
                    offer[set] = offer[set ^ bit];
                    best_use[set] = best_use[set ^ bit];
                }
        table[x] = std::vector<double>();

        if (table[y].empty()) {
            table[y] = offer;
            std::copy(best_use.begin(), best_use.end(), &used[k * size]);
            continue;
        }
        for (size_t set = size; set-- > 0;) {  // falling, so that the subsets still hold the old table
            double best = table[y][set] + offer[0];
            size_t given = 0;
            for (size_t part = set; part; part = (part - 1) & set)
                if (double sum = table[y][set ^ part] + offer[part]; sum > best) {
                    best = sum;
                    given = part;
                }
            table[y][set] = best;
            used[k * size + set] = best_use[given];
        }
    }

    // From the roots down: `free[x]` holds the scenarios in which x is left for its remaining links.
    std::vector<int32_t> chosen;
    std::vector<size_t> free(forest.n, all);
    for (size_t x = 0; x < forest.n; ++x)
        if (!table[x].empty()) prefers_now[x] = now_gain[x] > table[x][all];
    for (size_t k = forest.m; k-- > 0;) {
        const int32_t x = forest.child[k], y = forest.parent[k];
        if (!prefers_now[y]) {
            const size_t set = used[k * size + free[y]];
            free[y] ^= set;
            free[x] ^= set;
            if (set) prefers_now[x] = false;
        } else if (now_link[y] == int64_t(k)) {
            chosen.push_back(int32_t(k));
            free[x] = 0;
            prefers_now[x] = false;
        }
    }
    return chosen;
}

}  // namespace pairwright
