// Lists the edges that have both ends in a vertex set, for many sets at once.
// Time: O(n + m), plus the degrees of every set's members.
// Requires: 0 <= u[e], v[e] < n; set k is members[start[k]] up to members[start[k + 1]], without repeats.
#pragma once
#include <cstddef>
#include <cstdint>
#include <vector>

namespace pairwright {

// Edge edge[i] lies inside set set[i].
struct Incidences {
    std::vector<int32_t> set, edge;
};

inline Incidences edges_inside(size_t n, size_t m, const int32_t* u, const int32_t* v, size_t sets,
                               const int64_t* start, const int32_t* members) {
    std::vector<int32_t> first(n, -1), next(m), last_set(n, -1);  // each edge is listed at its end u
    for (size_t e = m; e-- > 0;) {
        next[e] = first[u[e]];
        first[u[e]] = int32_t(e);
    }
    Incidences found;
    for (int32_t k = 0; k < int32_t(sets); ++k) {
        for (int64_t i = start[k]; i < start[k + 1]; ++i) last_set[members[i]] = k;
        for (int64_t i = start[k]; i < start[k + 1]; ++i)
            for (int32_t e = first[members[i]]; e >= 0; e = next[e])
                if (last_set[v[e]] == k) {
                    found.set.push_back(k);
                    found.edge.push_back(e);
                }
    }
    return found;
}

}  // namespace pairwright
