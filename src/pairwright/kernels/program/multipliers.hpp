// The method of multipliers (Hestenes, 1969; Powell, 1969) on the linear relaxation of a 0/1 program, with
// coordinate steps for the inner maximisation. Each update makes two sweeps over `core`, then moves every price
// half-way to its row's pressure. Time: O(updates * (rows + entries of the core)).
// Requires: rho > 0; x lies in [0, 1] and is 0 outside the core.
// Invariant: a price is negative only on a row with a minimum, so the prices always prove a bound.
#pragma once
#include <algorithm>
#include <vector>

#include "common/stop.hpp"
#include "program/columns.hpp"

namespace pairwright {

inline void update_multipliers(const Columns& program, const int64_t* core, size_t size, const double* rho, double* x,
                               double* price, int updates, const Stop& stop) {
    // `over` is price + rho * (load - hi), and `over + width` the same against the minimum.
    struct Row {
        double over, width, rho;
        double pressure() const { return std::max(over, 0.0) + std::min(over + width, 0.0); }
    };
    struct Column {
        double gain, x, step;
        int32_t length;
    };
    std::vector<Row> rows(program.rows);
    for (size_t i = 0; i < program.rows; ++i) {
        const double width = program.lo[i] > 0 ? rho[i] * (program.hi[i] - program.lo[i]) : 1e300;
        rows[i] = {price[i] - rho[i] * program.hi[i], width, rho[i]};
    }
    std::vector<Column> columns(size);
    std::vector<int32_t> entries;
    for (size_t k = 0; k < size; ++k) {
        const size_t j = core[k];
        double stiffness = 1e-300;
        for (int32_t i : program[j]) {
            stiffness += rho[i];
            rows[i].over += rho[i] * x[j];
            entries.push_back(i);
        }
        columns[k] = {program.gain[j], x[j], 1 / stiffness, int32_t(program.start[j + 1] - program.start[j])};
    }
    for (int update = 0; update < updates && !stop.reached(); ++update) {
        for (int sweep = 0; sweep < 2; ++sweep) {
            const int32_t* entry = entries.data();
            for (Column& column : columns) {
                double slope = column.gain;
                for (int32_t k = 0; k < column.length; ++k) slope -= rows[entry[k]].pressure();
                const double moved = std::min(std::max(column.x + slope * column.step, 0.0), 1.0) - column.x;
                if (moved != 0) {
                    column.x += moved;
                    for (int32_t k = 0; k < column.length; ++k) rows[entry[k]].over += rows[entry[k]].rho * moved;
                }
                entry += column.length;
            }
        }
        for (size_t i = 0; i < program.rows; ++i) {
            Row& row = rows[i];
            const double half = 0.5 * (row.over + price[i]);
            const double moved = std::max(half, 0.0) + std::min(half + 0.5 * row.width, 0.0);
            row.over += moved - price[i];
            price[i] = moved;
        }
    }
    for (size_t k = 0; k < size; ++k) x[core[k]] = columns[k].x;
}

}  // namespace pairwright
