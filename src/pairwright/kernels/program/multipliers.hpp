// The method of multipliers (Hestenes, 1969; Powell, 1969) on the linear relaxation of a 0/1 program, with
// coordinate steps for the inner maximisation. Each update makes two sweeps over `core`, then moves every price
// half-way to its row's pressure. Time: O(updates * (rows + entries of the core)).
// Requires: rho > 0; x lies in [0, 1] and is 0 outside the core.
// Invariant: no price exceeds its row's penalty, so the prices always prove a bound.
#pragma once
#include <algorithm>
#include <vector>

#include "common/stop.hpp"
#include "program/columns.hpp"

namespace pairwright {

template <bool Weighted> void update_multipliers(const Columns<Weighted>& program, const int64_t* core, size_t size,
                                                 const double* rho, double* x, double* price, int updates,
                                                 const Stop& stop) {
    // `over` is price + rho * (load - hi), and `over + width` the same against the minimum.
    struct Row {
        double over, width, rho;
    };
    struct Column {
        double gain, x, step;
        int32_t length;
    };
    auto pressure = [&](size_t i, double over, double width) {
        const double free = std::max(over, 0.0) + std::min(over + width, 0.0);
        if constexpr (Weighted) return std::clamp(free, -program.penalty[i], program.penalty[i]);
        else return free;
    };
    std::vector<Row> rows(program.rows);
    for (size_t i = 0; i < program.rows; ++i) {
        const bool has_minimum = Weighted || program.lo[i] > 0;
        const double width = has_minimum ? rho[i] * (program.hi[i] - program.lo[i]) : 1e300;
        rows[i] = {price[i] - rho[i] * program.hi[i], width, rho[i]};
    }
    std::vector<Column> columns(size);
    std::vector<int32_t> entry_row;
    std::vector<double> entry_amount;
    for (size_t k = 0; k < size; ++k) {
        const size_t j = core[k];
        double stiffness = 1e-300;
        for (auto [i, amount] : program[j]) {
            stiffness += rho[i] * amount * amount;
            rows[i].over += rho[i] * amount * x[j];
            entry_row.push_back(i);
            if constexpr (Weighted) entry_amount.push_back(amount);
        }
        columns[k] = {program.gain[j], x[j], 1 / stiffness, int32_t(program.start[j + 1] - program.start[j])};
    }
    for (int update = 0; update < updates && !stop.reached(); ++update) {
        for (int sweep = 0; sweep < 2; ++sweep) {
            typename Columns<Weighted>::Span entries{{entry_row.data(), entry_amount.data(), 0}, 0};
            for (Column& column : columns) {
                entries.first.at = entries.last;
                entries.last += column.length;
                double slope = column.gain;
                for (auto [i, amount] : entries) slope -= amount * pressure(i, rows[i].over, rows[i].width);
                const double moved = std::min(std::max(column.x + slope * column.step, 0.0), 1.0) - column.x;
                if (moved == 0) continue;
                column.x += moved;
                for (auto [i, amount] : entries) rows[i].over += rows[i].rho * amount * moved;
            }
        }
        for (size_t i = 0; i < program.rows; ++i) {
            Row& row = rows[i];
            const double moved = pressure(i, 0.5 * (row.over + price[i]), 0.5 * row.width);
            row.over += moved - price[i];
            price[i] = moved;
        }
    }
    for (size_t k = 0; k < size; ++k) x[core[k]] = columns[k].x;
}

}  // namespace pairwright
