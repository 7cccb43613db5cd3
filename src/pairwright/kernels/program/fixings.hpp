// Columns fixed to 0 or 1, with what the hard rows then imply. Fixings are undone in the reverse order.
#pragma once
#include <algorithm>
#include <cstdint>
#include <vector>

#include "program/columns.hpp"

namespace pairwright {

class Fixings {
public:
    static constexpr int8_t open = -1;
    // The load of the columns at 1, how far the open ones can lower and raise it, and the largest amount's size.
    struct Row {
        double load = 0, down = 0, up = 0, largest = 0;
    };
    std::vector<int8_t> value;
    std::vector<Row> rows;

    explicit Fixings(const Columns<true>& program)
        : value(program.count, open), rows(program.rows), program_(program), members_(program.rows) {
        for (size_t j = 0; j < program.count; ++j)
            for (auto [i, amount] : program[j]) {
                members_[i].push_back({int32_t(j), amount});
                (amount < 0 ? rows[i].down : rows[i].up) += amount;
                rows[i].largest = std::max(rows[i].largest, std::abs(amount));
            }
        for (size_t i = 0; i < program.rows; ++i) waiting_.push_back(int32_t(i));
    }

    size_t depth() const { return trail_.size(); }
    const std::vector<int32_t>& fixed() const { return trail_; }

    void fix(int32_t j, bool taken) {
        value[j] = taken;
        trail_.push_back(j);
        shift(j, 1);
        for (auto entry : program_[j]) waiting_.push_back(entry.row);
    }

    void undo(size_t depth) {
        for (; trail_.size() > depth; trail_.pop_back()) {
            shift(trail_.back(), -1);
            value[trail_.back()] = open;
        }
        waiting_.clear();
    }

    // Fixes whatever follows. Returns false if some row cannot hold.
    bool propagate() {
        while (!waiting_.empty()) {
            const int32_t i = waiting_.back();
            waiting_.pop_back();
            if (!program_.is_hard(i)) continue;
            const Row& row = rows[i];
            const double room = program_.hi[i] - row.load - row.down, spare = row.load + row.up - program_.lo[i];
            if (room < 0 || spare < 0) return false;
            if (row.up == row.down || std::min(room, spare) >= row.largest) continue;
            for (auto [j, amount] : members_[i]) {
                if (value[j] != open) continue;
                if (std::abs(amount) > room) fix(j, amount < 0);
                else if (std::abs(amount) > spare) fix(j, amount > 0);
            }
        }
        return true;
    }

private:
    void shift(int32_t j, double sign) {
        for (auto [i, amount] : program_[j]) {
            (amount < 0 ? rows[i].down : rows[i].up) -= sign * amount;
            if (value[j]) rows[i].load += sign * amount;
        }
    }

    const Columns<true> program_;
    std::vector<std::vector<std::pair<int32_t, double>>> members_;
    std::vector<int32_t> trail_, waiting_;
};

}  // namespace pairwright
