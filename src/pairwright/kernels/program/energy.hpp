// A choice of columns in a 0/1 program that local search changes by chains of flips, with row prices as the guide.
//
// Under prices, a solution falls short of their bound by the reduced cost it forgoes plus the price of each unit it
// leaves between a row's load and its priced limit. The energy is that shortfall with two changes: no unit
// costs more than `penalty`, and a limit may be broken at `penalty` a unit. A flaw is a row whose energy one
// step would lower. Rows with a maximum of 1 are never overfilled: a column that enters one ejects its owner.
// Requires: every row with a column has a maximum of at least 1.
#pragma once
#include <algorithm>
#include <cstdint>
#include <limits>
#include <vector>

#include "program/columns.hpp"

namespace pairwright {

class Energy {
public:
    double best_value = -infinity;

    Energy(const Columns& program, const double* price, const int64_t* start, size_t count)
        : program_(program),
          price_(price),
          rows_(program.rows),
          worth_(program.count),
          moved_(program.count),
          taken_(program.count),
          best_(program.count),
          dirty_(program.count),
          first_(program.rows + 2),
          members_(program.start[program.count]) {
        for (size_t j = 0; j < program.count; ++j)
            for (int32_t i : program[j]) ++first_[i + 2];
        for (size_t i = 0; i < program.rows; ++i) {
            first_[i + 2] += first_[i + 1];
            rows_[i].lo = int32_t(program.lo[i]);
            rows_[i].hi = int32_t(program.hi[i]);
            broken_ += rows_[i].lo;
        }
        for (size_t j = 0; j < program.count; ++j)
            for (int32_t i : program[j]) members_[first_[i + 1]++] = int32_t(j);
        for (size_t k = 0; k < count; ++k)
            if (!taken_[start[k]]) toggle(int32_t(start[k]));
        keep();
    }

    // The best solution met, or if none kept every row, the present choice.
    std::vector<int64_t> result() const {
        const auto& flags = best_value > -infinity ? best_ : taken_;
        std::vector<int64_t> columns;
        for (size_t j = 0; j < flags.size(); ++j)
            if (flags[j]) columns.push_back(int64_t(j));
        return columns;
    }

protected:
    static constexpr double infinity = std::numeric_limits<double>::infinity();
    static constexpr int narrow = 12;  // the largest maximum of a row whose flaws are mended first
    // `below` is the cost of a unit under the maximum, and `above` of one over the minimum.
    struct Row {
        int32_t load = 0, lo = 0, hi = 0, owner = -1;
        double below = 0, above = 0;
        bool listed = false;
    };
    struct Flaws {
        int32_t worst = -1;
        double total = 0;
    };

    // What the row's part of the energy gains when its load rises from `load`.
    double rise(const Row& row, int32_t load) const {
        return load >= row.hi ? penalty_ : load < row.lo ? -penalty_ : row.above - row.below;
    }
    // What one step towards its limits would save, and whether that step is up.
    double saving(const Row& row, bool& up) const {
        const double adding = -rise(row, row.load), dropping = row.load ? rise(row, row.load - 1) : 0;
        return (up = adding > dropping) ? adding : dropping;
    }
    bool is_flawed(int32_t i) const {
        bool up;
        return saving(rows_[i], up) > 0;
    }

    void set_penalty(double penalty) {
        penalty_ = penalty;
        for (size_t i = 0; i < rows_.size(); ++i) {
            rows_[i].below = std::clamp(price_[i], 0.0, penalty);
            rows_[i].above = std::clamp(-price_[i], 0.0, penalty);
            list_if_flawed(int32_t(i));
        }
        for (size_t j = 0; j < program_.count; ++j) {  // rows with a maximum of 1 fold into the columns
            worth_[j] = program_.gain[j];
            for (int32_t i : program_[j]) worth_[j] -= price_[i] + (rows_[i].hi == 1 ? rise(rows_[i], 0) : 0);
        }
    }

    // Adds the flip of j to the chain, with those of the columns that it ejects.
    void toggle(int32_t j) {
        auto step = [&](int32_t k) { flip(k), moved_[k] = chain_, trail_.push_back(k); };
        if (!taken_[j])
            for (int32_t i : program_[j])
                if (rows_[i].owner >= 0) step(rows_[i].owner);
        step(j);
    }
    // Takes back the chain's flips, all but the first `length`.
    void undo(size_t length = 0) {
        for (; trail_.size() > length; trail_.pop_back()) {
            flip(trail_.back());
            moved_[trail_.back()] = 0;
        }
        if (length == 0) energy_ = gained_ = 0;
    }
    // Accepts the chain and begins another.
    void keep() {
        for (int32_t j : trail_) {
            for (int32_t i : program_[j]) list_if_flawed(i);
            if (!dirty_[j]) {
                dirty_[j] = true;
                changed_.push_back(j);
            }
        }
        trail_.clear();
        ++chain_;
        value_ += gained_;
        energy_ = gained_ = 0;
        if (broken_ > 0 || value_ <= best_value) return;
        best_value = value_;
        for (int32_t j : changed_) {
            best_[j] = taken_[j];
            dirty_[j] = 0;
        }
        changed_.clear();
    }

    // The flaws that are the chain's doing: the one to mend next, and what mending all would save at most.
    Flaws chain_flaws() const {
        Flaws flaws;
        double worst = 0;
        for (int32_t k : trail_)
            for (int32_t i : program_[k]) {
                bool up;
                double saved = saving(rows_[i], up);
                if (saved <= 0 || up == bool(taken_[k])) continue;
                flaws.total += saved;
                if (rows_[i].hi > narrow) saved /= 1024;  // a few of its many columns rarely hold a cure
                if (saved > worst) {
                    worst = saved;
                    flaws.worst = i;
                }
            }
        return flaws;
    }

    const Columns& program_;
    const double* price_;
    uint64_t chain_ = 1;
    double penalty_ = 0, energy_ = 0;  // the energy counts from the start of the chain
    std::vector<Row> rows_;
    std::vector<double> worth_;
    std::vector<uint64_t> moved_;                // the chain that flipped each column; none flips one twice
    std::vector<uint8_t> taken_, best_, dirty_;  // changed_ lists the dirty columns, which may differ from best_
    std::vector<size_t> first_;  // row i has the columns members_[first_[i]] to members_[first_[i + 1] - 1]
    std::vector<int32_t> members_, trail_, changed_;
    std::vector<int32_t> flaws_;  // every flaw, and some rows that no longer are one

private:
    void list_if_flawed(int32_t i) {
        if (!rows_[i].listed && is_flawed(i)) {
            rows_[i].listed = true;
            flaws_.push_back(i);
        }
    }
    void flip(int32_t j) {
        const int32_t sign = (taken_[j] ^= 1) ? 1 : -1;
        double change = -worth_[j];
        for (int32_t i : program_[j]) {
            Row& row = rows_[i];
            const int32_t lower = row.load - (sign < 0);
            if (row.hi == 1) row.owner = sign > 0 ? j : -1;
            else change += rise(row, lower);
            broken_ += sign * ((lower >= row.hi) - (lower < row.lo));
            row.load += sign;
        }
        energy_ += sign * change;
        gained_ += sign * program_.gain[j];
    }

    double value_ = 0, gained_ = 0;
    int64_t broken_ = 0;
};

}  // namespace pairwright
