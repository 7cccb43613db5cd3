// Lowers the bound of a two-stage spanning tree by moving each open edge's gain between the scenarios:
// projected subgradient steps with momentum and Polyak's step length (Polyak, 1969).
// Time: O(r k log k) a step, for r scenarios and k open edges. All tables are row-major, r by k.
// Requires: low <= high, and each edge's gain lies between the sums of its lows and of its highs.
// Invariant: shares stay between low and high and sum to the gain. The bound holds even if they do not,
// because any shortfall is added to it.
#pragma once
#include "common/parallel.hpp"
#include "common/projection.hpp"
#include "trees/minors.hpp"

namespace pairwright {

// Starting a thread costs as much as sorting a few thousand edges.
inline size_t threads_for(size_t cells, size_t threads) { return std::min(threads, 1 + cells / 8000); }

class ShareDescent {
public:
    // `pace[s]` > 0 is how fast the shares of scenario s move. They sum to 1.
    ShareDescent(const std::vector<Minor>& minors, const double* gain, const double* low, const double* high,
                 const double* pace, const double* start, size_t threads)
        : minors_(minors),
          r_(minors.size()),
          k_(minors[0].open.size()),
          gain_(gain),
          low_(low),
          high_(high),
          pace_(pace),
          threads_(threads_for(r_ * k_, threads)),
          share_(start, start + r_ * k_),
          direction_(r_ * k_),
          used_(r_ * k_),
          orders_(r_) {}

    // Takes up to `steps` steps towards `target`, a gain that some plan reaches, and ends once the bound is
    // at most `enough`. Returns the lowest bound seen and writes its shares to `best`. `usage[e]` becomes
    // the recent mean of the share of scenarios that used edge e.
    double run(size_t steps, double target, double enough, const Stop& stop, double* best, double* usage) {
        double lowest = kInfinity, length = 1;
        size_t stalled = 0, patience = 3 + steps / 25;
        std::fill(usage, usage + k_, 0.0);
        move(0);
        for (size_t step = 0; step < steps && !stop.reached(); ++step) {
            double bound = evaluate(stop);
            if (bound == kInfinity) break;
            if (bound < lowest) {
                lowest = bound;
                stalled = 0;
                std::copy(share_.begin(), share_.end(), best);
            } else if (++stalled >= patience) {
                length /= 2;
                stalled = 0;
            }
            double norm = steer(1 / (1 + step / 8.0), usage);
            if (lowest <= enough || norm == 0 || lowest <= target) break;
            move(length * (lowest - target) / norm);
        }
        return lowest;
    }

private:
    static constexpr double kMomentum = 0.7;
    static constexpr size_t kLongStep = 100000;  // shares, from which the clock is read for every scenario

    double evaluate(const Stop& stop) {
        std::vector<double> totals(r_, kInfinity), short_by(gain_, gain_ + k_);
        parallel_for(r_, threads_, [&](size_t s) {
            if (r_ * k_ < kLongStep || !stop.reached())
                totals[s] = minors_[s].best_tree(&share_[s * k_], orders_[s], &used_[s * k_]);
        });
        std::vector<double> size(k_);  // huge shares that cancel must not lower the bound by their rounding
        for (size_t s = 0; s < r_; ++s)
            for (size_t e = 0, i = s * k_; e < k_; ++e, ++i) {
                short_by[e] -= share_[i];
                size[e] += std::abs(share_[i]);
            }
        double bound = std::accumulate(totals.begin(), totals.end(), 0.0);
        for (size_t e = 0; e < k_; ++e) bound += std::max(short_by[e], 0.0) + 1e-14 * size[e];
        return bound;
    }

    // Mixes the scenarios' disagreement into the direction. Returns its squared length, 0 if they all agree.
    double steer(double freshness, double* usage) {
        std::vector<double> mean(k_);
        for (size_t s = 0; s < r_; ++s)
            for (size_t e = 0; e < k_; ++e) mean[e] += pace_[s] * used_[s * k_ + e];
        double norm = 0;
        bool agreed = true;
        for (size_t s = 0; s < r_; ++s)
            for (size_t e = 0, i = s * k_; e < k_; ++e, ++i) {
                direction_[i] = kMomentum * direction_[i] + used_[i] - mean[e];
                norm += pace_[s] * direction_[i] * direction_[i];
                agreed &= used_[i] == used_[e];
            }
        for (size_t e = 0; e < k_; ++e) usage[e] += (agreed ? 1 : freshness) * (mean[e] - usage[e]);
        return agreed ? 0 : norm;
    }

    void move(double length) {
        constexpr size_t kBlock = 256;
        parallel_for((k_ + kBlock - 1) / kBlock, threads_, [&](size_t block) {
            Projection projection(r_, pace_, k_);
            for (size_t e = block * kBlock; e < std::min(k_, (block + 1) * kBlock); ++e) {
                for (size_t s = 0; s < r_; ++s)
                    projection.wish[s] = share_[s * k_ + e] - length * pace_[s] * direction_[s * k_ + e];
                projection.write(low_ + e, high_ + e, gain_[e], &share_[e]);
            }
        });
    }

    const std::vector<Minor>& minors_;
    size_t r_, k_;
    const double *gain_, *low_, *high_, *pace_;
    size_t threads_;
    std::vector<double> share_, direction_;
    std::vector<uint8_t> used_;
    std::vector<std::vector<Ranked>> orders_;
};

}  // namespace pairwright
