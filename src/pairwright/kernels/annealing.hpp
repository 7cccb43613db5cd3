// Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) on a 0/1 program, with ejection chains
// (Glover, 1996) as moves and row prices as the guide.
//
// Under prices, a solution falls short of their bound by the surplus it forgoes plus the price of each unit it
// leaves between a row's load and its priced limit. The energy is that shortfall with two changes: no unit
// costs more than `penalty`, and a limit may be broken at `penalty` a unit. Flaws can then drift until they meet
// and cancel. Rows with a maximum of 1 are never overfilled: a column that enters one ejects its owner.
// Requires: every maximum is at least 1. The same seed and stages give the same answer.
#pragma once
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

#include "columns.hpp"
#include "stop.hpp"

namespace pairwright {

class Annealer {
public:
    std::vector<uint8_t> taken, best;  // `best` keeps every row, unless `best_value` is -infinity
    double best_value = -std::numeric_limits<double>::infinity();

    Annealer(const Columns& program, const double* price, uint64_t seed)
        : taken(program.count), best(program.count), program_(program), price_(price), random_(seed),
          rows_(program.rows), worth_(program.count), moved_(program.count), dirty_(program.count),
          first_(program.rows + 2), members_(program.start[program.count]) {
        for (size_t j = 0; j < program.count; ++j)
            for (int32_t i : program[j]) ++first_[i + 2];
        for (size_t i = 0; i < program.rows; ++i) {
            first_[i + 2] += first_[i + 1];
            rows_[i].lo = int32_t(program.lo[i]), rows_[i].hi = int32_t(program.hi[i]);
            broken_ += rows_[i].lo;
        }
        for (size_t j = 0; j < program.count; ++j)
            for (int32_t i : program[j]) members_[first_[i + 1]++] = int32_t(j);
    }

    void start(const int64_t* columns, size_t count) {
        for (size_t k = 0; k < count; ++k)
            if (!taken[columns[k]]) enter(int32_t(columns[k]));
        keep();
    }

    // Makes moves until `work` columns have been looked at, or the best solution is worth `enough`.
    void run(double heat, double penalty, int64_t work, double enough, const Stop& stop) {
        set_penalty(penalty), heat_ = heat;
        work_ = program_.count ? work : 0;
        for (uint32_t move = 0; work_ > 0 && best_value < enough; ++move) {
            if (move % 1024 == 0 && stop.reached()) return;
            const int32_t row = move % 2 ? draw_flaw() : -1;
            ++chain_;
            try_chain(row < 0 ? int32_t(draw(program_.count)) : mend(row));
        }
    }

private:
    static constexpr int longest_chain = 12, window = 12;
    // `below` is the cost of a unit under the maximum, and `above` of one over the minimum.
    struct Row { int32_t load = 0, lo = 0, hi = 0, owner = -1; float below = 0, above = 0; bool listed = false; };

    uint32_t bits() { return uint32_t((random_ = random_ * 6364136223846793005u + 1442695040888963407u) >> 32); }
    size_t draw(size_t count) { return size_t(uint64_t(bits()) * count >> 32); }
    double uniform() { return (bits() + 0.5) * 0x1p-32; }

    // What the row's part of the energy gains when its load rises from `load`.
    double rise(const Row& row, int32_t load) const {
        return load >= row.hi ? penalty_ : load < row.lo ? -penalty_ : row.above - row.below;
    }
    // What one step towards its limits would save, and whether that step is up.
    double saving(const Row& row, bool& up) const {
        const double adding = -rise(row, row.load), dropping = row.load ? rise(row, row.load - 1) : 0;
        return (up = adding > dropping) ? adding : dropping;
    }

    void set_penalty(double penalty) {
        penalty_ = penalty;
        for (size_t i = 0; i < rows_.size(); ++i) {
            rows_[i].below = float(std::clamp(price_[i], 0.0, penalty));
            rows_[i].above = float(std::clamp(-price_[i], 0.0, penalty));
            list_if_flawed(int32_t(i));
        }
        for (size_t j = 0; j < program_.count; ++j) {  // rows with a maximum of 1 fold into the columns
            worth_[j] = program_.cost[j];
            for (int32_t i : program_[j]) worth_[j] -= price_[i] + (rows_[i].hi == 1 ? rise(rows_[i], 0) : 0);
        }
    }

    void list_if_flawed(int32_t i) {
        bool up;
        if (!rows_[i].listed && saving(rows_[i], up) > 0) rows_[i].listed = true, flaws_.push_back(i);
    }
    int32_t draw_flaw() {
        while (!flaws_.empty()) {
            int32_t& row = flaws_[draw(flaws_.size())];
            bool up;
            if (saving(rows_[row], up) > 0) return row;
            rows_[row].listed = false, row = flaws_.back(), flaws_.pop_back();
        }
        return -1;
    }

    void flip(int32_t j) {
        const int32_t sign = (taken[j] ^= 1) ? 1 : -1;
        double change = -worth_[j];
        for (int32_t i : program_[j]) {
            Row& row = rows_[i];
            const int32_t lower = row.load - (sign < 0);
            if (row.hi == 1) row.owner = sign > 0 ? j : -1;
            else change += rise(row, lower);
            broken_ += sign * ((lower >= row.hi) - (lower < row.lo)), row.load += sign;
        }
        energy_ += sign * change, value_ += sign * program_.cost[j];
    }
    void step(int32_t j) { flip(j), moved_[j] = chain_, trail_.push_back(j); }
    void enter(int32_t j) {
        for (int32_t i : program_[j])
            if (rows_[i].owner >= 0) step(rows_[i].owner);
        step(j);
    }

    // The change of energy from flipping j, but for wide rows that it shares with the columns it ejects.
    double estimate(int32_t j) const {
        auto dropping = [&](int32_t k) {
            double change = worth_[k];
            for (int32_t i : program_[k]) change -= rows_[i].hi == 1 ? 0 : rise(rows_[i], rows_[i].load - 1);
            return change;
        };
        if (taken[j]) return dropping(j);
        double change = -worth_[j];
        int32_t previous = -1;
        for (int32_t i : program_[j]) {
            const Row& row = rows_[i];
            if (row.hi > 1) change += rise(row, row.load);
            if (row.owner < 0 || row.owner == previous) continue;
            if (moved_[row.owner] == chain_) return std::numeric_limits<double>::infinity();
            change += dropping(previous = row.owner);
        }
        return change;
    }

    // Picks a column whose flip moves the row towards its limits, or -1. No column flips twice in a chain.
    int32_t mend(int32_t i) {
        bool up;
        saving(rows_[i], up);
        const size_t size = first_[i + 1] - first_[i];
        int32_t choice = -1;
        double least = std::numeric_limits<double>::infinity();
        for (size_t at = draw(size), left = std::min<size_t>(size, window); left > 0; --left, --work_) {
            const int32_t j = members_[first_[i] + at];
            if (++at == size) at = 0;
            if (taken[j] == up || moved_[j] == chain_) continue;
            const double score = estimate(j) + 4 * heat_ * uniform();
            if (score < least) least = score, choice = j;
        }
        return choice;
    }

    // Flips j, then mends the worst flaw of the chain until its energy is accepted or beyond saving.
    void try_chain(int32_t j) {
        const double allowed = -heat_ * std::log(uniform());
        const double value = value_;
        energy_ = 0, --work_;
        for (int length = 0; j >= 0; ++length) {
            taken[j] ? step(j) : enter(j);
            if (energy_ <= allowed) return keep();
            double total = 0, worst = 0;
            int32_t next = -1;
            for (int32_t k : trail_)
                for (int32_t i : program_[k]) {
                    bool up;
                    double saved = saving(rows_[i], up);
                    if (saved <= 0 || up == bool(taken[k])) continue;  // not this chain's doing
                    total += saved;
                    if (rows_[i].hi > window) saved /= 1024;  // a few of its many columns rarely hold a cure
                    if (saved > worst) worst = saved, next = i;
                }
            work_ -= int64_t(trail_.size());
            const bool hopeful = next >= 0 && length < longest_chain && total <= 4 * penalty_;
            j = hopeful && energy_ - total <= allowed ? mend(next) : -1;
        }
        for (; !trail_.empty(); trail_.pop_back()) flip(trail_.back());
        value_ = value;
    }

    void keep() {
        for (int32_t j : trail_) {
            for (int32_t i : program_[j]) list_if_flawed(i);
            if (!dirty_[j]) dirty_[j] = true, changed_.push_back(j);
        }
        trail_.clear();
        if (broken_ > 0 || value_ <= best_value) return;
        best_value = value_;
        for (int32_t j : changed_) best[j] = taken[j], dirty_[j] = 0;
        changed_.clear();
    }

    const Columns& program_;
    const double* price_;
    uint64_t random_, chain_ = 1;
    double heat_ = 0, penalty_ = 0, energy_ = 0, value_ = 0;
    int64_t broken_ = 0, work_ = 0;
    std::vector<Row> rows_;
    std::vector<double> worth_;
    std::vector<uint64_t> moved_;  // the last chain that flipped each column
    std::vector<uint8_t> dirty_;   // whether a column is in changed_, which lists all that may differ from `best`
    std::vector<size_t> first_;  // row i has the columns members_[first_[i]] to members_[first_[i + 1] - 1]
    std::vector<int32_t> members_, trail_, flaws_, changed_;
};

}  // namespace pairwright
