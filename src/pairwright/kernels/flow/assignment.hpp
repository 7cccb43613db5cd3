// Gives each row of a full matrix a column of its own at the least total cost, by shortest augmenting paths (Jonker
// and Volgenant, 1987). On costs such as i * j every path runs through all rows. An auction with a shrinking
// increment (Bertsekas, 1988) then finds nearly the right prices first, after which paths are short.
//
// Invariant of the paths: a row holds a column where cost plus price is least, and if some columns will stay free,
// those that are free cost 0. Each step of a search closes a column, so rounding cannot make it go on for ever.
#pragma once
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <vector>

#include "common/stop.hpp"
#include "flow/least.hpp"

namespace pairwright {

class Assignment {
public:
    // A cell costs min(sign * weight, ceiling). Requires: finite weights, and 0 < rows <= columns.
    // If all weights are multiples of a `step`, the answer is exact. If not, it may miss by `resolution`.
    struct Input {
        size_t rows, columns;
        const double* weight;
        double sign, ceiling, step, resolution;
    };

    std::vector<double> price;

    explicit Assignment(Input input)
        : price(input.columns, 0), in_(input), rows_(input.rows), zeros_(input.columns, 0), values_(input.columns) {}

    // Returns false if stopped. Some rows then have no column.
    bool solve(const Stop& stop) {
        // The auction needs a square, and rows of zeros make one. Too many of them would cost more than it saves.
        const bool nearly_square = in_.columns - in_.rows <= in_.rows / 8 && in_.rows >= fewest_bidders;
        if (assign_all(nearly_square ? first_effort : HUGE_VAL, stop)) return true;
        if (stop.reached()) return false;
        rows_ = in_.columns;
        const auto [low, high] = std::minmax_element(in_.weight, in_.weight + in_.rows * in_.columns);
        const double spread = std::ldexp(1.0, std::ilogb(*high - *low + 1e-300));  // powers of 2 add up exactly
        const double finest = std::max(spread * 0x1p-44, std::max(-*low, *high) * 0x1p-48);
        std::fill(price.begin(), price.end(), 0);
        for (double increment = spread / first_ratio; increment > finest && !stop.reached(); increment /= ratio) {
            auction(increment, stop);
            const double doubt = increment * double(rows_);
            if (doubt * ratio > spread) continue;
            if (in_.step == 0 && doubt <= std::min(in_.resolution, closest * std::abs(total()))) return true;
            const std::vector<double> rough = price;
            if (in_.step > 0) round_prices();
            if (doubt < in_.step) break;
            if (assign_all(later_effort, stop)) return true;
            price = rough;
        }
        return !stop.reached() && assign_all(HUGE_VAL, stop);
    }

    // Each row's column, or -1.
    std::vector<int64_t> chosen() const { return {column_.begin(), column_.begin() + in_.rows}; }

    // Each row's least cost plus price, once the least price is made 0. They prove a bound whatever the prices are.
    std::vector<double> least_costs() {
        lower_prices();
        std::vector<double> least(in_.rows);
        for (size_t row = 0; row < in_.rows; ++row) least[row] = best_of(row).first;
        return least;
    }

private:
    // Chosen on the dense families of benchmarks/flows.py. An effort is in scans of a row, for each row.
    static constexpr double first_effort = 30, later_effort = 30, most_bids = 100, first_ratio = 32, ratio = 8;
    static constexpr double closest = 2e-10;  // share of the total that an auction may miss; a proof allows 1e-9
    static constexpr size_t fewest_bidders = 64;
    static constexpr int32_t none = -1;

    const double* cells(size_t row) const { return row < in_.rows ? in_.weight + row * in_.columns : zeros_.data(); }

    // Leaves the row's costs plus prices in `values_`.
    Least best_of(size_t row) {
        const double *weight = cells(row), sign = in_.sign, ceiling = in_.ceiling;
        for (size_t j = 0; j < in_.columns; ++j) values_[j] = std::min(sign * weight[j], ceiling) + price[j];
        return least_of(values_.data(), in_.columns);
    }
    void lower_prices() {
        const double least = *std::min_element(price.begin(), price.end());
        for (double& each : price) each -= least;
    }
    void round_prices() {
        for (double& each : price) each = std::round(each / in_.step) * in_.step;
    }
    // The cost of the assignment, or 0 if it is not complete.
    double total() const {
        double sum = 0;
        for (size_t row = 0; row < rows_; ++row) {
            if (column_[row] == none) return 0;
            sum += std::min(in_.sign * cells(row)[column_[row]], in_.ceiling);
        }
        return sum;
    }
    void clear() {
        column_.assign(rows_, none);
        row_.assign(in_.columns, none);
        lower_prices();
    }

    void auction(double increment, const Stop& stop) {
        clear();
        std::vector<int32_t> bidders(rows_), outbid;
        std::iota(bidders.begin(), bidders.end(), 0);
        for (double bids = 0; !bidders.empty() && bids < most_bids * double(rows_) && !stop.reached();) {
            bids += double(bidders.size());
            for (int32_t row : bidders) {
                const Least best = best_of(row);
                price[best.at] += best.second - best.first + increment;
                if (row_[best.at] != none) outbid.push_back(row_[best.at]);
                if (row_[best.at] != none) column_[row_[best.at]] = none;
                row_[best.at] = row;
                column_[row] = int32_t(best.at);
            }
            bidders.swap(outbid);
            outbid.clear();
        }
    }

    // Starts afresh from the present prices. Gives up once the paths promise to take more than this effort.
    bool assign_all(double effort, const Stop& stop) {
        clear();
        free_.resize(in_.columns);
        std::iota(free_.begin(), free_.end(), 0);
        std::vector<int32_t> waiting;
        for (size_t row = 0; row < rows_; ++row) {
            const int32_t column = claim_free(best_of(row).first);
            if (column == none) waiting.push_back(int32_t(row));
            else row_[column_[row] = column] = int32_t(row);
        }
        double scans = 0, left = double(waiting.size()), done = 0;
        for (int32_t row : waiting) {
            if (stop.reached() || (scans > double(rows_) && scans / done * left > effort * double(rows_))) return false;
            scans += double(augment(row));
            ++done;
            --left;
        }
        return true;
    }

    // Takes a column off the free list if it has this value, the least.
    int32_t claim_free(double least) {
        const double tied = least + in_.step / 1024;  // decimals that are equal may differ by their rounding
        const auto found = std::find_if(free_.begin(), free_.end(), [&](int32_t j) { return values_[j] <= tied; });
        if (found == free_.end()) return none;
        const int32_t column = *found;
        *found = free_.back();
        free_.pop_back();
        return column;
    }

    // Finds the row a column by Dijkstra's search, with the distances in `values_`. Returns the rows scanned.
    size_t augment(int32_t origin) {
        Least nearest = best_of(origin);
        open_price_ = price;
        from_.assign(in_.columns, origin);
        closed_.clear();
        int32_t column;
        while ((column = claim_free(nearest.first)) == none) {
            closed_.push_back(nearest);
            open_price_[nearest.at] = values_[nearest.at] = HUGE_VAL;
            scan(row_[nearest.at], nearest);
            nearest = least_of(values_.data(), in_.columns);
        }
        for (const Least& closed : closed_) price[closed.at] += std::max(nearest.first - closed.first, 0.0);
        while (column != none) {
            row_[column] = int32_t(from_[column]);
            std::swap(column, column_[row_[column]]);
        }
        return closed_.size() + 1;
    }
    void scan(int32_t row, Least held) {
        const double *weight = cells(row), *open_price = open_price_.data(), sign = in_.sign, ceiling = in_.ceiling;
        const double base = held.first - (std::min(sign * weight[held.at], ceiling) + price[held.at]), name = row;
        double *distance = values_.data(), *from = from_.data();
        for (size_t j = 0; j < in_.columns; ++j) {
            const double known = distance[j], before = from[j];
            const double offered = std::min(sign * weight[j], ceiling) + open_price[j] + base;
            from[j] = offered >= known ? before : name;  // with `<`, GCC makes a branch and no vector code
            distance[j] = std::min(known, offered);
        }
    }

    Input in_;
    size_t rows_;                                             // with those of zeros
    std::vector<double> zeros_, values_, open_price_, from_;  // rows are held as doubles, to fit the same lanes
    std::vector<int32_t> column_, row_, free_;
    std::vector<Least> closed_;
};

}  // namespace pairwright
