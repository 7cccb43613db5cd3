// A choice of columns in a 0/1 program that local search changes by chains of flips, with row prices as the guide.
//
// The energy is the reduced cost that the choice forgoes, plus that of its rows. A flaw is a row whose energy one
// move would lower. Exclusive rows are never overfilled: a column that enters one ejects its owner.
// Requires: unless Weighted, every row with a column has a maximum of at least 1.
#pragma once
#include <algorithm>
#include <cstdint>
#include <limits>
#include <vector>

#include "program/rows.hpp"

namespace pairwright {

template <bool Weighted> struct Energy {
    using Row = std::conditional_t<Weighted, WeightedRow, CountingRow>;
    static constexpr double infinity = std::numeric_limits<double>::infinity();
    static constexpr int narrow = 12;  // the most columns in a full row whose flaws are mended first
    struct Flaws {
        int32_t worst = -1;
        double total = 0;
    };

    const Columns<Weighted> program;
    const double* price;
    double best_value = -infinity;
    uint64_t chain = 1;
    double penalty = 0, energy = 0;  // the energy counts from the start of the chain
    std::vector<Row> rows;
    std::vector<double> worth;
    std::vector<uint64_t> moved;  // the chain that flipped each column; none flips one twice
    std::vector<uint8_t> taken;
    std::vector<size_t> first;  // row i has the columns members[first[i]] to members[first[i + 1] - 1]
    std::vector<int32_t> members, trail;
    std::vector<int32_t> flaws;  // every flaw, and some rows that no longer are one

    Energy(const Columns<Weighted>& columns, const double* prices, const int64_t* start, size_t count)
        : program(columns),
          price(prices),
          worth(program.count),
          moved(program.count),
          taken(program.count),
          first(program.rows + 2),
          members(program.start[program.count]),
          best_(program.count),
          dirty_(program.count),
          lowers_(Weighted ? members.size() : 0) {
        for (size_t j = 0; j < program.count; ++j)
            for (auto entry : program[j]) ++first[entry.row + 2];
        rows.reserve(program.rows);
        for (size_t i = 0; i < program.rows; ++i) {
            first[i + 2] += first[i + 1];
            rows.emplace_back(program, i);
            violation_ += rows[i].violation();
            value_ -= rows[i].fine();
        }
        for (size_t j = 0; j < program.count; ++j)
            for (auto [i, amount] : program[j]) {
                rows[i].count(amount);
                if constexpr (Weighted) lowers_[first[i + 1]] = amount < 0;
                members[first[i + 1]++] = int32_t(j);
            }
        for (size_t k = 0; k < count; ++k)
            if (!taken[start[k]]) toggle(int32_t(start[k]));
        keep();
    }

    // The best solution met, or if none kept every row, the present choice.
    std::vector<int64_t> result() const {
        const auto& flags = best_value > -infinity ? best_ : taken;
        std::vector<int64_t> columns;
        for (size_t j = 0; j < flags.size(); ++j)
            if (flags[j]) columns.push_back(int64_t(j));
        return columns;
    }

    bool is_flawed(int32_t i) const { return rows[i].saving(penalty).energy > 0; }
    // Whether the column at this place in `members` may be flipped, and would move its row up or else down.
    bool would_move(size_t place, bool up) const {
        const int32_t j = members[place];
        const bool lowers = Weighted && lowers_[place];
        return (bool(taken[j]) == lowers) == up && moved[j] != chain;
    }

    void set_penalty(double next) {
        penalty = next;
        for (size_t i = 0; i < rows.size(); ++i) {
            rows[i].set_price(price[i], penalty);
            list_if_flawed(int32_t(i));
        }
        for (size_t j = 0; j < program.count; ++j) {  // exclusive rows fold into the columns
            worth[j] = program.gain[j];
            for (auto [i, amount] : program[j]) {
                const Row& row = rows[i];
                const double filling = row.lo > 0 ? -penalty : row.above - row.below;
                worth[j] -= amount * price[i] + (row.is_exclusive() ? filling : 0);
            }
        }
    }

    // Adds the flip of j to the chain, with those of the columns that it ejects.
    void toggle(int32_t j) {
        if (!taken[j])
            for (auto entry : program[j])
                if (rows[entry.row].owner >= 0) extend_chain(rows[entry.row].owner);
        extend_chain(j);
    }
    // Takes back the chain's flips, all but the first `length`.
    void undo(size_t length = 0) {
        for (; trail.size() > length; trail.pop_back()) {
            flip(trail.back());
            moved[trail.back()] = 0;
        }
        if (length == 0) energy = gained_ = 0;
    }
    // Accepts the chain and begins another.
    void keep() {
        for (int32_t j : trail) {
            for (auto entry : program[j]) list_if_flawed(entry.row);
            if (!dirty_[j]) {
                dirty_[j] = true;
                changed_.push_back(j);
            }
        }
        trail.clear();
        ++chain;
        value_ += gained_;
        energy = gained_ = 0;
        if (violation_ > 0 || value_ <= best_value) return;
        best_value = value_;
        for (int32_t j : changed_) {
            best_[j] = taken[j];
            dirty_[j] = 0;
        }
        changed_.clear();
    }

    // The flaws that are the chain's doing: the one to mend next, and what mending all would save at most.
    Flaws chain_flaws() const {
        Flaws found;
        double worst = 0;
        for (int32_t k : trail)
            for (auto [i, amount] : program[k]) {
                auto [saved, up] = rows[i].saving(penalty);
                const bool went_up = bool(taken[k]) == (amount > 0);
                if (saved <= 0 || up == went_up) continue;
                found.total += saved;
                if (rows[i].width() > narrow) saved /= 1024;  // a few of its many columns rarely hold a cure
                if (saved > worst) {
                    worst = saved;
                    found.worst = i;
                }
            }
        return found;
    }

private:
    void list_if_flawed(int32_t i) {
        if (!rows[i].listed && is_flawed(i)) {
            rows[i].listed = true;
            flaws.push_back(i);
        }
    }
    void extend_chain(int32_t j) {
        flip(j);
        moved[j] = chain;
        trail.push_back(j);
    }
    void flip(int32_t j) {
        taken[j] ^= 1;
        const int32_t sign = taken[j] ? 1 : -1;
        double change = -sign * worth[j], gained = sign * program.gain[j];
        for (auto [i, amount] : program[j]) {
            Row& row = rows[i];
            if (row.is_exclusive()) row.owner = sign > 0 ? j : -1;
            else change += row.change(sign * amount, penalty);
            violation_ -= row.violation();
            if constexpr (Weighted) gained += row.fine();
            row.load += sign * amount;
            violation_ += row.violation();
            if constexpr (Weighted) gained -= row.fine();
        }
        energy += change;
        gained_ += gained;
    }

    std::vector<uint8_t> best_, dirty_;  // changed_ lists the dirty columns, which may differ from best_
    std::vector<uint8_t> lowers_;        // whether each of `members` has a negative amount
    std::vector<int32_t> changed_;
    double value_ = 0, gained_ = 0;
    std::conditional_t<Weighted, double, int64_t> violation_ = 0;
};

}  // namespace pairwright
