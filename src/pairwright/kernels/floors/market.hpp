// Whether every buyer can have a bundle of its own columns that meets its need, within limits on shared rows.
// Each buys its cheapest bundle at prices on the rows. If together they pay more than the limits are worth, it cannot
// be done: that is the bound of the configuration LP. Otherwise the buyers negotiate, as congested wires do in
// PathFinder (McMurchie and Ebeling, 1995): one by one they buy again, with a surcharge on the rows that are full.
// If amounts earn something, the same prices bound the total of those.
#pragma once
#include <cmath>
#include <numeric>
#include <random>

#include "common/stop.hpp"
#include "floors/bundle.hpp"

namespace pairwright {

// The `Order` of each buyer. Its columns end where those of the next begin.
struct Buyers {
    size_t count;
    const int64_t *first, *lo, *hi, *wanted;
    const double* need;
    Items columns;
    double earning;  // of each unit of amount

    Order order(size_t b) const { return {first[b], first[b + 1], lo[b], hi[b], wanted[b], need[b]}; }
};

// Column j counts 1 in the rows from `start[j]` to `start[j + 1]`. A row's price is `over` less `under`, which are
// positive for a maximum and a minimum that can bind, and else 0.
struct SharedRows {
    size_t count;
    const int64_t* start;
    const int32_t* row;
    const double *lo, *hi;
    double *over, *under;
};

class Market {
public:
    enum Outcome { cleared, impossible, undecided };

    double bound = Bundle::infinity;  // on what the buyers earn together; below 0 without earnings, nothing is possible

    Market(Buyers buyers, SharedRows rows, const Stop& stop)
        : buyers_(buyers),
          rows_(rows),
          stop_(stop),
          bundle_(buyers.columns),
          bundles_(buyers.count),
          load_(rows.count),
          price_(rows.count) {}

    // Prices that are left from a like market often need only a short negotiation.
    Outcome run(int steps, int rounds, uint64_t seed) {
        if (buyers_.earning) return price(steps, first_pace);
        Outcome outcome = price(1, 0);
        if (outcome == undecided) outcome = negotiate(rounds / short_share, seed);
        if (outcome == undecided) outcome = price(steps, first_pace);
        return outcome == undecided ? negotiate(rounds, seed) : outcome;
    }

    std::vector<int64_t> columns() const {
        std::vector<int64_t> all;
        for (const auto& bundle : bundles_) all.insert(all.end(), bundle.begin(), bundle.end());
        return all;
    }

private:
    // These did best on the `reviewers` of benchmarks/objectives.py.
    static constexpr double first_pace = 0.8, half_life = 20, follow = 0.3, most_share = 2;
    static constexpr double when_full = 1.2, history = 0.02, least_price = 1e-3;
    static constexpr uint64_t one_in = 8;
    static constexpr int short_share = 10;
    static constexpr double margin = 1e-9;  // for the rounding of sums
    static constexpr size_t buyers_a_poll = 64;

    bool is_stopped_at(size_t buyer) const { return buyer % buyers_a_poll == 0 && stop_.reached(); }

    // Moves the prices towards those at which the buyers pay the most, by exponentiated subgradient steps.
    Outcome price(int steps, double start_pace) {
        std::vector<double> over(rows_.count), under(rows_.count);
        for (int step = 0; step < steps; ++step) {
            double paid = 0, worth = 0, size = 0;
            bool is_least = true;
            for (size_t i = 0; i < rows_.count; ++i) {
                price_[i] = rows_.over[i] - rows_.under[i];
                worth += price_[i] * (price_[i] > 0 ? rows_.hi[i] : rows_.lo[i]);
                size += std::abs(price_[i]) * (rows_.hi[i] + load_[i]);
            }
            for (size_t b = 0; b < buyers_.count; ++b) {
                if (is_stopped_at(b)) return undecided;
                if (!buy(b, [](int32_t) {})) is_least = false;
                paid += bundle_.cost;
            }
            if (is_least)
                bound =
                    std::min(bound, paid == Bundle::infinity ? -paid : worth - paid + margin * (size + std::abs(paid)));
            if (!buyers_.earning && bound < 0) return impossible;
            if (paid == Bundle::infinity) return undecided;
            if (!buyers_.earning && is_cleared()) return cleared;
            const double pace = start_pace / (1 + step / half_life);
            for (size_t i = 0; i < rows_.count; ++i) {
                over[i] += follow * (share(load_[i] - rows_.hi[i], rows_.hi[i]) - over[i]);
                under[i] += follow * (share(rows_.lo[i] - load_[i], rows_.lo[i]) - under[i]);
                rows_.over[i] *= std::exp(pace * over[i]);
                rows_.under[i] *= std::exp(pace * under[i]);
            }
            normalise();
        }
        return undecided;
    }

    // Requires: `price` has run. Buyers in a row that is past its limits buy again, and so do a few others.
    Outcome negotiate(int rounds, uint64_t seed) {
        std::mt19937_64 random(seed);
        for (int round = 0; round < rounds && is_complete_; ++round) {
            for (size_t i = 0; i < rows_.count; ++i) surcharge(int32_t(i));
            const size_t offset = random() % buyers_.count;
            for (size_t k = 0; k < buyers_.count; ++k) {
                if (is_stopped_at(k)) return undecided;
                const size_t b = (k + offset) % buyers_.count;
                if (is_crowded(b) || random() % one_in == 0) buy(b, [this](int32_t i) { surcharge(i); });
            }
            if (is_cleared()) return cleared;
            for (size_t i = 0; i < rows_.count; ++i) {
                rows_.over[i] *= std::exp(history * std::clamp(load_[i] - rows_.hi[i], -1.0, 1.0));
                rows_.under[i] *= std::exp(history * std::clamp(rows_.lo[i] - load_[i], -1.0, 1.0));
            }
            normalise();
        }
        return undecided;
    }

    static double share(double excess, double limit) {
        return std::clamp(excess / std::max(limit, 1.0), -1.0, most_share);
    }

    template <class Visit> void for_rows(int64_t column, Visit visit) const {
        for (int64_t k = rows_.start[column]; k < rows_.start[column + 1]; ++k) visit(rows_.row[k]);
    }

    template <class Listener> void count(size_t b, double times, Listener on_change) {
        for (int64_t column : bundles_[b])
            for_rows(column, [&](int32_t i) {
                load_[i] += times;
                on_change(i);
            });
    }

    // Lets a buyer exchange its bundle for the cheapest that is found, and returns whether none is cheaper.
    template <class Listener> bool buy(size_t b, Listener on_change) {
        count(b, -1, on_change);
        auto cost = [this](int64_t column) {
            double sum = -buyers_.earning * buyers_.columns.amount[column];
            for_rows(column, [&](int32_t i) { sum += price_[i]; });
            return sum;
        };
        const bool is_least = bundle_.solve(buyers_.order(b), cost);
        if (bundle_.cost < Bundle::infinity) bundles_[b] = bundle_.items;
        else is_complete_ = false;
        count(b, 1, on_change);
        return is_least;
    }

    void surcharge(int32_t i) {
        price_[i] = rows_.over[i] * (load_[i] >= rows_.hi[i] ? when_full : 1) -
                    rows_.under[i] * (load_[i] < rows_.lo[i] ? when_full : 1);
    }

    bool is_crowded(size_t b) const {
        bool found = false;
        for (int64_t column : bundles_[b]) for_rows(column, [&](int32_t i) { found |= load_[i] > rows_.hi[i]; });
        return found;
    }

    bool is_cleared() const {
        for (size_t i = 0; i < rows_.count; ++i)
            if (load_[i] < rows_.lo[i] || load_[i] > rows_.hi[i]) return false;
        return true;
    }

    // Without earnings only the ratios of the prices matter. None falls so low that it could not rise again in time.
    void normalise() {
        const double sum = std::accumulate(rows_.over, rows_.over + rows_.count, 0.0) +
                           std::accumulate(rows_.under, rows_.under + rows_.count, 0.0);
        const double factor = buyers_.earning ? 1 : double(rows_.count) / sum;
        for (double* prices : {rows_.over, rows_.under})
            for (size_t i = 0; i < rows_.count; ++i)
                if (prices[i] > 0) prices[i] = std::max(prices[i] * factor, least_price);
    }

    Buyers buyers_;
    SharedRows rows_;
    const Stop& stop_;
    Bundle bundle_;
    std::vector<std::vector<int64_t>> bundles_;
    std::vector<double> load_, price_;
    bool is_complete_ = true;  // whether every buyer has a bundle
};

}  // namespace pairwright
