// Finds the network in a matching's rules: two sides, and on each a family of edge sets that nest.
#pragma once
#include <cstdint>
#include <numeric>
#include <vector>

#include "flow/buckets.hpp"

namespace pairwright {

// Marks the vertices of one side so that every edge has one marked end. Returns nothing if there is an odd cycle.
// In each component, the side is that of the `u` of its first edge.
inline std::vector<uint8_t> two_sides(size_t n, size_t m, const int32_t* u, const int32_t* v) {
    // Element 2x stands for "x is marked" and 2x + 1 for its opposite. A set holds statements that are equivalent.
    std::vector<int32_t> above(2 * n);
    std::iota(above.begin(), above.end(), 0);
    auto find = [&](int32_t x) {
        while (above[x] != x) x = above[x] = above[above[x]];
        return x;
    };
    for (size_t e = 0; e < m; ++e) {
        const int32_t a = find(2 * u[e]), b = find(2 * v[e] + 1);
        if (a == (b ^ 1)) return {};
        above[b] = a;
        above[b ^ 1] = a ^ 1;
    }
    std::vector<uint8_t> holds(2 * n, 0), marked(n);
    for (size_t e = 0; e < m; ++e)
        if (const int32_t a = find(2 * u[e]); !holds[a ^ 1]) holds[a] = 1;
    for (size_t x = 0; x < n; ++x) marked[x] = holds[find(int32_t(2 * x))];
    return marked;
}

// A tree of edge sets. Its root is the last node, `leaf[e]` is the smallest set around edge e on one side, and that
// side's sets lie below `top`.
struct Nesting {
    size_t nodes, m;
    int32_t *parent, top;
    const int32_t* leaf;

    // Makes group g the node `first + g`, if it is `waiting` and crosses no set of this side; it then waits no more.
    // With `whole`, either all of them find a place or none does.
    // Requires: such a node has no children. Returns the new leaves, or nothing if they are the same.
    std::vector<int32_t> insert(const int32_t* group, size_t groups, int32_t first, bool* waiting, bool whole) {
        const std::vector<int32_t> owner = owners(group);
        // A group is made of whole sets and of single edges. It fits if all of these lie directly in one set.
        std::vector<int32_t> around(groups, unset);
        auto is_part = [&](size_t node) { return owner[node] >= 0 && owner[parent[node]] == mixed; };
        for (size_t node = 0; node + 1 < nodes; ++node)
            if (is_part(node)) merge(around[owner[node]], parent[node]);
        size_t open = 0, wanted = std::count(waiting, waiting + groups, true);
        for (size_t g = 0; g < groups; ++g)
            if (waiting[g] && around[g] != mixed) ++open;
        const size_t needed = whole ? wanted : 1;
        bool splits = false;
        for (size_t e = 0; e < m && open >= needed; ++e) {
            const int32_t g = group[e];
            if (owner[leaf[e]] != mixed || g < 0 || around[g] == mixed || !waiting[g]) continue;
            merge(around[g], leaf[e]);
            if (around[g] == mixed) --open;
            splits = true;
        }
        if (open < needed) return {};
        auto fits = [&](int32_t g) { return g >= 0 && waiting[g] && around[g] != mixed; };
        for (size_t node = 0; node + 1 < nodes; ++node)
            if (is_part(node) && fits(owner[node])) parent[node] = first + owner[node];
        std::vector<int32_t> leaves(splits ? m : 0);
        for (size_t e = 0; e < leaves.size(); ++e)
            leaves[e] = owner[leaf[e]] == mixed && fits(group[e]) ? first + group[e] : leaf[e];
        for (int32_t g = 0; g < int32_t(groups); ++g) {
            if (!fits(g)) continue;
            parent[first + g] = around[g] == unset ? top : around[g];
            waiting[g] = false;
        }
        return leaves;
    }

private:
    static constexpr int32_t unset = -2, mixed = -3;

    static void merge(int32_t& known, int32_t value) {
        if (known != value && known != mixed) known = known == unset ? value : mixed;
    }

    // For each set, the group that holds all its edges (-1 for no group), `mixed`, or `unset` if it is empty.
    std::vector<int32_t> owners(const int32_t* group) const {
        std::vector<int32_t> owner(nodes, unset);
        owner[top] = mixed;
        for (size_t e = 0; e < m; ++e) merge(owner[leaf[e]], group[e]);
        const std::vector<int32_t> order = top_down(Buckets(parent, nodes - 1, nodes), int32_t(nodes - 1));
        for (size_t k = order.size() - 1; k > 0; --k)
            if (owner[order[k]] != unset) merge(owner[parent[order[k]]], owner[order[k]]);
        return owner;
    }
};

}  // namespace pairwright
