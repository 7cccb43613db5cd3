// The dual simplex method with steepest edges (Forrest and Goldfarb, 1992) and bound flips (Fourer, 1994), on the
// linear relaxation of a 0/1 program.
//
// Variable j < count is a column, and count + i is the load of row i. All have two finite limits, so any basis is a
// start, and any prices prove a bound. `certify` works that bound out afresh: an error in a pivot can cost time, but
// cannot make a bound false.
// Requires: every row is hard.
#pragma once
#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "common/stop.hpp"
#include "linear/factors.hpp"
#include "program/columns.hpp"

namespace pairwright {

class Simplex {
public:
    struct Entry {
        int32_t at;  // the row of a column's entry, or the column of a row's
        float amount;
    };
    // A row of whole numbers.
    struct Row {
        std::vector<Entry> entries;
        double lo, hi;
    };
    // With the squared length of its row of the inverse.
    struct Basic {
        int32_t variable;
        float weight;
    };
    const size_t count;
    std::vector<std::vector<Entry>> entries;  // of each variable
    std::vector<double> lower, upper, x;      // of each variable; after a change of limits, call `solve`
    std::vector<double> price;                // of each row, as of the last `solve`
    std::vector<double> lead;                 // of each open column: its reduced cost, rounded towards 0 by `certify`

    // Ties are broken by changing each gain by up to `jitter`.
    Simplex(const Columns<true>& program, double jitter)
        : count(program.count),
          entries(count),
          lower(count),
          upper(count, 1),
          x(count),
          lead(count),
          gain_(program.gain) {
        for (size_t j = 0; j < count; ++j) {
            for (auto [i, amount] : program[j]) entries[j].push_back({i, float(amount)});
            cost_.push_back(gain_[j] + jitter * std::fmod(double(j) * golden, 1.0));
        }
        for (size_t i = 0; i < program.rows; ++i) add_row({{}, program.lo[i], program.hi[i]});
    }

    size_t rows() const { return basis_.size(); }
    int64_t work() const { return work_ + factors_.work; }
    const std::vector<Basic>& basis() const { return basis_; }
    void start_from(const std::vector<Basic>& basis) {
        basis_ = basis;
        is_factored_ = false;
    }

    void add_row(const Row& row) {
        const int32_t i = int32_t(rows());
        for (auto [j, amount] : row.entries) entries[j].push_back({i, amount});
        entries.push_back({{i, -1}});
        lower.push_back(row.lo);
        upper.push_back(row.hi);
        for (auto* values : {&x, &cost_, &price}) values->push_back(0);
        basis_.push_back({int32_t(count) + i, 1});
        is_factored_ = false;
    }

    // Drops the rows from `first` on whose loads are basic and more than `slack` below their maximums.
    void drop_slack_rows(size_t first, double slack) {
        std::vector<int32_t> renamed(rows());
        for (const Basic& basic : basis_)
            if (const size_t j = basic.variable; j >= count + first && x[j] < upper[j] - slack) renamed[j - count] = -1;
        size_t kept = 0;
        for (size_t i = 0; i < renamed.size(); ++i) {
            if (renamed[i] < 0) continue;
            for (auto* values : {&lower, &upper, &x}) (*values)[count + kept] = (*values)[count + i];
            price[kept] = price[i];
            renamed[i] = int32_t(kept++);
        }
        for (auto* values : {&lower, &upper, &x, &cost_}) values->resize(count + kept);
        entries.resize(count + kept);
        price.resize(kept);
        for (size_t j = 0; j < count; ++j) {
            size_t length = 0;
            for (auto [i, amount] : entries[j])
                if (renamed[i] >= 0) entries[j][length++] = {renamed[i], amount};
            entries[j].resize(length);
            work_ += overhead + int64_t(length);
        }
        std::vector<Basic> basis;
        for (auto [j, weight] : basis_)
            if (size_t(j) < count) basis.push_back({j, weight});
            else if (renamed[j - count] >= 0) basis.push_back({int32_t(count) + renamed[j - count], weight});
        start_from(basis);
    }

    // Pivots until x keeps every limit, or the bound seems to be below `cutoff`, or the work has reached `most_work`.
    // Returns whether x is optimal.
    bool solve(double cutoff, int64_t most_work, const Stop& stop) {
        list_open();
        restate();
        for (double beyond = 0;;) {
            if (factors_.is_stale()) refactor();
            if (!is_factored_) restate();
            const int32_t place = leaving();
            const bool is_cut_short = estimate_ < cutoff || work() >= most_work || stop.reached();
            if (place >= 0 && !is_cut_short && step(place, cutoff, beyond)) continue;
            for (size_t i = 0; beyond != 0 && i < rows(); ++i) price[i] += beyond * row_[i];
            return place < 0;
        }
    }

    // Returns the bound that `price` proves within the present limits, with a margin for rounding.
    double certify() {
        long double bound = 0, size = 0;
        auto add = [&](double term) {
            bound += term;
            size += std::abs(term);
        };
        for (size_t i = 0; i < rows(); ++i) add(price[i] * (price[i] > 0 ? upper : lower)[count + i]);
        for (size_t j = 0; j < count; ++j) {
            if (upper[j] == 0) continue;
            const auto [reduced, error] = reduced_cost(j);
            lead[j] = std::copysign(std::max(std::abs(reduced) - error, 0.0), reduced);
            add(lower[j] == 1 ? reduced + error : std::max(reduced + error, 0.0));
        }
        const long double error = 4 * epsilon + (count + rows()) * std::numeric_limits<long double>::epsilon();
        return std::isfinite(bound) ? double(bound + size * error) : HUGE_VAL;
    }

    // Returns a column's gain less what it pays at `price`, and the most by which rounding has moved that.
    std::pair<double, double> reduced_cost(size_t j) {
        double reduced = gain_[j], size = std::abs(reduced);
        for (auto [i, amount] : entries[j]) {
            reduced -= amount * price[i];
            size += std::abs(amount * price[i]);
        }
        work_ += overhead + 2 * int64_t(entries[j].size());
        return {reduced, size * epsilon * double(entries[j].size() + 1)};
    }

private:
    static constexpr double golden = 0.6180339887498949, epsilon = std::numeric_limits<double>::epsilon();
    static constexpr double feasible = 1e-7, least_pivot = 1e-7, least_weight = 1e-4, most_weight = 1e30, noise = 1e-11;
    static constexpr double fair_pivot = 1e-2;  // of the largest that the ratio test has passed
    static constexpr double agreement = 1e-6;   // between a pivot as its row and as its column have it
    static constexpr int64_t overhead = 4;      // a variable or a row costs as much in a pivot as so many entries
    struct Breakpoint {
        double ratio;
        int32_t slot;
        bool operator<(const Breakpoint& other) const { return ratio > other.ratio; }
    };

    // Gives a slot to each variable that may move, and lists those of each row.
    void list_open() {
        open_.clear();
        slot_.assign(x.size(), -1);
        members_.resize(rows());
        for (auto& own : members_) own.clear();
        for (size_t j = 0; j < x.size(); ++j) {
            if (lower[j] == upper[j]) continue;
            slot_[j] = int32_t(open_.size());
            open_.push_back(int32_t(j));
            for (auto [i, amount] : entries[j]) members_[i].push_back({slot_[j], amount});
            work_ += overhead * int64_t(entries[j].size());
        }
        for (auto* values : {&reduced_, &entry_, &side_}) values->resize(open_.size());
        for (auto* values : {&row_, &column_, &tau_, &by_row_}) values->assign(rows(), 0);
        work_ += overhead * int64_t(x.size());
    }

    // If a column has to leave the basis, `is_factored_` is false afterwards.
    void refactor() {
        is_factored_ = true;
        factors_.factor(
            rows(), [&](size_t place) -> const auto& { return entries[basis_[place].variable]; },
            [&](size_t place, size_t i) {
                basis_[place] = {int32_t(count + i), 1};
                is_factored_ = false;
            });
    }

    // Works out the prices, puts each variable that is not basic at the limit that they ask for, and solves for the rest.
    void restate() {
        if (!is_factored_) refactor();
        is_factored_ = true;
        for (size_t place = 0; place < rows(); ++place) column_[place] = cost_[basis_[place].variable];
        factors_.solve_transposed(column_, price);
        for (size_t j = 0; j < x.size(); ++j) {
            double reduced = 0;
            if (slot_[j] >= 0) {
                reduced = cost_[j];
                for (auto [i, amount] : entries[j]) reduced -= amount * price[i];
                reduced_[slot_[j]] = reduced;
                side_[slot_[j]] = reduced > 0 ? -1 : 1;
            }
            x[j] = reduced > 0 ? upper[j] : lower[j];
        }
        for (const Basic& basic : basis_) {
            x[basic.variable] = 0;
            if (slot_[basic.variable] >= 0) side_[slot_[basic.variable]] = 0;
        }
        for (size_t j = 0; j < x.size(); ++j)
            if (x[j] != 0) add_column(j, x[j]);
        follow();
        estimate_ = 0;
        for (size_t j = 0; j < count; ++j) estimate_ += cost_[j] * x[j];
    }

    void add_column(size_t j, double times) {
        for (auto [i, amount] : entries[j]) by_row_[i] += amount * times;
    }
    // Moves the basic variables so that they make up for the columns that were added.
    void follow() {
        factors_.solve(by_row_, tau_);
        for (size_t place = 0; place < rows(); ++place) x[basis_[place].variable] -= tau_[place];
    }

    double excess(size_t j) const { return x[j] - std::min(std::max(x[j], lower[j]), upper[j]); }

    int32_t leaving() {
        int32_t best = -1;
        double steepest = 0;
        for (size_t place = 0; place < rows(); ++place) {
            const double past = excess(basis_[place].variable);
            if (past * past <= steepest * basis_[place].weight || std::abs(past) <= feasible) continue;
            steepest = past * past / basis_[place].weight;
            best = int32_t(place);
        }
        work_ += 4 * overhead * int64_t(rows());
        return best;
    }

    // Works out `row_`, the row of the inverse, and `entry_`, that of the tableau times `sign`.
    void price_row(int32_t place, double sign) {
        std::fill(column_.begin(), column_.end(), 0.0);
        column_[place] = 1;
        factors_.solve_transposed(column_, row_);
        std::fill(entry_.begin(), entry_.end(), 0.0);
        for (size_t i = 0; i < rows(); ++i) {
            if (std::abs(row_[i]) <= noise) continue;
            const double times = sign * row_[i];
            for (auto [slot, amount] : members_[i]) entry_[slot] += times * amount;
            work_ += int64_t(members_[i].size());
        }
        work_ += overhead * int64_t(open_.size());
    }

    double reach(int32_t slot) const { return std::abs(entry_[slot]) * (upper[open_[slot]] - lower[open_[slot]]); }

    // Lists in `passed_` the variables that change sides as the prices move, the one that enters last. Returns the
    // rate at which the bound still falls after all of them, which is above 0 only if none can enter.
    double ratio_test(double slope) {
        heap_.clear();
        passed_.clear();
        double furthest = std::numeric_limits<double>::max();
        for (int32_t slot = 0; size_t(slot) < open_.size(); ++slot) {
            const double towards = side_[slot] * entry_[slot], loss = -side_[slot] * reduced_[slot];
            if (!((towards > least_pivot) & (loss <= furthest * towards))) continue;
            heap_.push_back({std::max(loss / towards, 0.0), slot});
            if (reach(slot) >= slope) furthest = heap_.back().ratio;
        }
        std::make_heap(heap_.begin(), heap_.end());
        double largest = 0;
        for (; slope > feasible / 2 && !heap_.empty(); heap_.pop_back()) {
            std::pop_heap(heap_.begin(), heap_.end());
            passed_.push_back(heap_.back());
            largest = std::max(largest, std::abs(entry_[heap_.back().slot]));
            slope -= reach(heap_.back().slot);
        }
        if (slope > feasible / 2) return slope;
        while (std::abs(entry_[passed_.back().slot]) < fair_pivot * largest) passed_.pop_back();
        return 0;
    }

    // Pivots on the variable at `place`. If no point keeps the limits, returns false and sets `beyond` to the multiple
    // of its row that takes the prices' bound under `cutoff`.
    bool step(int32_t place, double cutoff, double& beyond) {
        const int32_t out = basis_[place].variable;
        const double past = excess(out), sign = past > 0 ? 1 : -1, limit = past > 0 ? upper[out] : lower[out];
        price_row(place, sign);
        if (const double slope = ratio_test(std::abs(past)); slope > 0) {
            beyond = -sign * (2 * (estimate_ - cutoff) + feasible * std::abs(cutoff)) / slope;
            return false;
        }
        const auto [ratio, chosen] = passed_.back();
        const int32_t in = open_[chosen];
        passed_.pop_back();
        add_column(in, 1);
        factors_.solve(by_row_, column_);
        const double pivot = column_[place];
        is_factored_ = std::abs(sign * pivot - entry_[chosen]) <= agreement * std::abs(pivot);
        estimate_ -= ratio * std::abs(past);
        flip_passed(ratio);
        for (size_t slot = 0; slot < open_.size(); ++slot) reduced_[slot] += ratio * entry_[slot];
        for (size_t i = 0; i < rows(); ++i) price[i] -= sign * ratio * row_[i];
        side_[chosen] = 0;
        if (slot_[out] >= 0) {
            side_[slot_[out]] = -sign;
            reduced_[slot_[out]] = sign * ratio;
        }
        const double change = (x[out] - limit) / pivot;
        for (size_t k = 0; k < rows(); ++k) x[basis_[k].variable] -= change * column_[k];
        x[in] += change;
        x[out] = limit;
        if (is_factored_) reweigh(place);
        factors_.exchange(place, column_);
        basis_[place].variable = in;
        return true;
    }

    void flip_passed(double ratio) {
        for (const Breakpoint& point : passed_) {
            const int32_t j = open_[point.slot];
            const double to = side_[point.slot] > 0 ? upper[j] : lower[j];
            estimate_ += (ratio - point.ratio) * reach(point.slot);
            add_column(j, to - x[j]);
            x[j] = to;
            side_[point.slot] = -side_[point.slot];
        }
        if (!passed_.empty()) follow();
    }

    void reweigh(int32_t place) {
        double length = 0;
        for (double value : row_) length += value * value;
        by_row_ = row_;
        factors_.solve(by_row_, tau_);
        const double inverse = 1 / column_[place];
        auto sane = [](double weight) { return float(std::min(std::max(least_weight, weight), most_weight)); };
        for (size_t k = 0; k < rows(); ++k) {
            const double share = column_[k] * inverse;
            basis_[k].weight = sane(basis_[k].weight + share * (share * length - 2 * tau_[k]));
        }
        basis_[place].weight = sane(length * inverse * inverse);
    }

    const double* gain_;
    Factors factors_;
    bool is_factored_ = false;
    std::vector<Basic> basis_;
    std::vector<int32_t> open_, slot_;         // the variables that may move, and the place of each among them or -1
    std::vector<std::vector<Entry>> members_;  // of each row, by slot
    // Of each slot. Its side is 1 at the lower limit, -1 at the upper one, and 0 in the basis.
    std::vector<double> reduced_, entry_, side_;
    std::vector<double> cost_, row_, column_, tau_, by_row_;
    std::vector<Breakpoint> heap_, passed_;
    double estimate_ = 0;
    int64_t work_ = 0;
};

}  // namespace pairwright
