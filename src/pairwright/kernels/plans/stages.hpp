// A two-stage matching as r + 1 matchings, called *lanes*: 0..r-1 are the scenarios and r is the first stage.
// They meet only in cover[v], the share of vertex v that is set aside for the first stage:
//
//     max sum gain[e, s] x[e, s]    x[., s](v) <= 1 - cover[v] for s < r,    x[., r](v) <= cover[v],    x >= 0.
//
// Prices p >= 0 with p[u, s] + p[v, s] >= gain[uv, s] prove the bound
//
//     sum over v of max(p[v, r], p[v, 0] + ... + p[v, r - 1]),
//
// and a vertex whose cover is fixed counts its own term of that maximum only. Under risk each scenario's lane, and
// so its prices, count with an *emphasis*: its probability after reweighting over that before.
// Requires: 0 <= u[e], v[e] < n and u[e] != v[e]; a gain is below 1e50, or NaN where the edge is not available.
#pragma once
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "common/stop.hpp"
#include "plans/reweighting.hpp"

// The loops over lanes are compiled for AVX2 as well where the loader can choose. Both give the same bits.
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
#define PAIRWRIGHT_WIDE __attribute__((target_clones("avx2", "default")))
#else
#define PAIRWRIGHT_WIDE
#endif

namespace pairwright {

enum Cover : int8_t { kOpen = -1, kLater = 0, kNow = 1 };

inline double larger(double a, double b) { return a > b ? a : b; }     // b if a is NaN
inline double positive(double a) { return 0.5 * (a + std::fabs(a)); }  // compilers make a branch of max

// Sums the positive parts of the values, each times its weight.
inline double positive_sum(const double* values, const double* weights, size_t count) {
    double part[4] = {};
    size_t s = 0;
    for (; s + 4 <= count; s += 4)
        for (size_t k = 0; k < 4; ++k) part[k] += weights[s + k] * (values[s + k] + std::fabs(values[s + k]));
    for (; s < count; ++s) part[0] += weights[s] * (values[s] + std::fabs(values[s]));
    return 0.5 * ((part[0] + part[1]) + (part[2] + part[3]));
}

// A *cell* is edge * width + lane, and a *row* is vertex * width + lane.
struct Lanes {
    struct Arc {
        int32_t edge, to;
    };

    static constexpr double kLeastPace = 1e-3;  // as a share of the mean over a vertex's rows

    const size_t n, m, width;
    const std::vector<int32_t> u, v;
    const std::vector<double> probability;
    const Reweightings reweightings;
    std::vector<double> gain;   // of each cell; 0 if it is not worth taking
    std::vector<double> pace;   // of each row, above 0: the scale on which its price moves
    std::vector<size_t> first;  // of each vertex's arcs
    std::vector<Arc> arcs;
    bool stopped = false;  // while being made, and so of no use

    // A row's pace is about the largest gain in it, so weights of very different sizes need no scaling.
    Lanes(size_t n, size_t m, size_t r, const int32_t* ends_u, const int32_t* ends_v, const double* now,
          const double* later, const double* probability, const Reweightings& reweightings, const Stop& stop)
        : n(n),
          m(m),
          width(r + 1),
          u(ends_u, ends_u + m),
          v(ends_v, ends_v + m),
          probability(probability, probability + r),
          reweightings(reweightings),
          gain(m * width),
          pace(n * width),
          first(n + 2),
          arcs(2 * m) {
        for (size_t e = 0; e < m; ++e) {
            if (e % 1024 == 1023 && (stopped = stop.reached())) return;
            double* cells = &gain[e * width];
            for (size_t s = 0; s < r; ++s) cells[s] = larger(probability[s] * later[s * m + e], 0);
            cells[r] = larger(now[e], 0);
            for (size_t end : {u[e], v[e]}) {
                ++first[end + 2];
                for (size_t s = 0; s <= r; ++s) pace[end * width + s] = larger(cells[s], pace[end * width + s]);
            }
        }
        for (size_t i = 0; i < n; ++i) {
            const double least =
                1e-300 + kLeastPace * std::accumulate(&pace[i * width], &pace[i * width] + width, 0.0) / width;
            for (size_t s = 0; s <= r; ++s) pace[i * width + s] += least;
            first[i + 2] += first[i + 1];
        }
        for (int32_t e = 0; e < int32_t(m); ++e) {
            arcs[first[u[e] + 1]++] = {e, v[e]};
            arcs[first[v[e] + 1]++] = {e, u[e]};
        }
    }

    // Writes the lowest prices that let vertex i pay for its edges, beside the prices of its neighbours.
    PAIRWRIGHT_WIDE void lowest_prices(size_t i, const double* gains, const double* price, const int8_t* fixed,
                                       double* __restrict lowest) const {
        std::fill(lowest, lowest + width, 0.0);
        for (size_t k = first[i]; k < first[i + 1]; ++k) {
            const double *own = gains + arcs[k].edge * width, *other = price + arcs[k].to * width;
            for (size_t s = fixed[i] == kNow || fixed[arcs[k].to] == kNow ? width - 1 : 0; s < width; ++s)
                lowest[s] = larger(own[s] - other[s], lowest[s]);
        }
    }

    // Gives each vertex in turn its best prices, and returns their bound. An edge is paid for from the moment
    // that one of its ends has had its turn. An open vertex raises its cheaper stage for nothing.
    // Requires: the rows that `fixed` closes have a price that no edge can pay.
    double make_feasible(const double* gains, const double* emphasis, double* prices, const int8_t* fixed) const {
        const size_t r = width - 1;
        std::vector<double> lowest(width);
        long double bound = 0;
        for (size_t i = 0; i < n; ++i) {
            lowest_prices(i, gains, prices, fixed, lowest.data());
            const double later = positive_sum(lowest.data(), emphasis, r), now = lowest[r];
            const double term = fixed[i] == kNow ? now : fixed[i] == kLater ? later : larger(now, later);
            bound += term;
            if (fixed[i] != kLater) prices[i * width + r] = term;
            if (fixed[i] == kNow) continue;
            const double spare = (term - later) / positive_sum(&pace[i * width], emphasis, r);
            for (size_t s = 0; s < r; ++s) prices[i * width + s] = lowest[s] + spare * pace[i * width + s];
        }
        return double(bound);
    }

    // Returns how far the bound of feasible prices falls if an open vertex is fixed, at 2 * vertex + its cover.
    std::vector<double> losses(const double* gains, const double* emphasis, const double* prices,
                               const int8_t* fixed) const {
        std::vector<double> lowest(width), loss(2 * n);
        for (size_t i = 0; i < n; ++i) {
            if (fixed[i] != kOpen) continue;
            lowest_prices(i, gains, prices, fixed, lowest.data());
            const double term = prices[i * width + width - 1];
            loss[2 * i + kLater] = positive(term - positive_sum(lowest.data(), emphasis, width - 1));
            loss[2 * i + kNow] = positive(term - lowest.back());
        }
        return loss;
    }
};

}  // namespace pairwright
