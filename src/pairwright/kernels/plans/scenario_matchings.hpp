// The best matching for one scenario's gains, on the vertices that a first stage leaves open.
// Covering a `wanted` vertex counts for more than any gain. Gains are rounded to 57 bits of the largest, or of
// n times the largest if some vertex is wanted. If stopped, the matching may not be the best.
// Requires: 0 <= u[e], v[e] < n and u[e] != v[e]; a gain is finite, or NaN for an edge that is not available.
#pragma once
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "matching/priced_matching.hpp"

namespace pairwright {

enum Demand : int8_t { closed = 0, open = 1, wanted = 2 };

// Returns the matching's edges, rising.
inline std::vector<int64_t> scenario_matching(size_t n, size_t m, const int32_t* u, const int32_t* v,
                                              const double* gain, const int8_t* demand, const Stop& stop) {
    if (stop.reached()) return {};
    const bool any_wanted = std::find(demand, demand + n, wanted) != demand + n;
    std::vector<int32_t> names, a, b;
    std::vector<double> gains;
    double largest = 0;
    for (size_t e = 0; e < m; ++e) {
        if (!(any_wanted ? !std::isnan(gain[e]) : gain[e] > 0) || !demand[u[e]] || !demand[v[e]]) continue;
        names.push_back(int32_t(e));
        a.push_back(u[e]);
        b.push_back(v[e]);
        gains.push_back(gain[e]);
        largest = std::max(largest, std::fabs(gain[e]));
    }
    int exponent;
    std::frexp(largest * (any_wanted ? 2.0 * n + 4 : 1.0), &exponent);
    std::vector<int64_t> bonus(n);
    for (size_t i = 0; i < n; ++i) bonus[i] = demand[i] == wanted ? int64_t(1) << 56 : 0;
    const double scale = std::ldexp(1.0, std::min(57 - exponent, 1000));
    PricedMatching matching({int32_t(n), gains.size(), a.data(), b.data(), gains.data(), bonus.data(), scale});
    matching.solve({}, stop);
    std::vector<int64_t> chosen;
    for (size_t i = 0; i < n; ++i)
        if (const int32_t k = matching.blossom.matched[i]; k >= 0 && size_t(a[matching.core[k]]) == i)
            chosen.push_back(names[matching.core[k]]);
    std::sort(chosen.begin(), chosen.end());
    return chosen;
}

}  // namespace pairwright
