// Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) with ejection chains (Glover, 1996) as moves.
// While the penalty is a few times the heat, flaws drift until they meet and cancel.
// The same seed and stages give the same answer.
#pragma once
#include <cmath>

#include "common/stop.hpp"
#include "program/energy.hpp"

namespace pairwright {

class Annealer : public Energy {
public:
    using Energy::Energy;
    uint64_t random = 0;

    // Makes moves until `work` columns have been looked at, or the best solution is worth `enough`.
    void run(double heat, double penalty, int64_t work, double enough, const Stop& stop) {
        set_penalty(penalty);
        heat_ = heat;
        work_ = program_.count ? work : 0;
        for (uint32_t move = 0; work_ > 0 && best_value < enough; ++move) {
            if (move % 1024 == 0 && stop.reached()) return;
            const int32_t row = move % 2 ? draw_flaw() : -1;
            try_chain(row < 0 ? int32_t(draw(program_.count)) : mend(row));
        }
    }

private:
    static constexpr int longest_chain = 12, window = 12;

    uint32_t bits() { return uint32_t((random = random * 6364136223846793005u + 1442695040888963407u) >> 32); }
    size_t draw(size_t count) { return size_t(uint64_t(bits()) * count >> 32); }
    double uniform() { return (bits() + 0.5) * 0x1p-32; }

    int32_t draw_flaw() {
        while (!flaws_.empty()) {
            int32_t& row = flaws_[draw(flaws_.size())];
            if (is_flawed(row)) return row;
            rows_[row].listed = false;
            row = flaws_.back();
            flaws_.pop_back();
        }
        return -1;
    }

    // The change of energy from flipping j, but for wide rows that it shares with the columns it ejects.
    double estimate(int32_t j) const {
        auto dropping = [&](int32_t k) {
            double change = worth_[k];
            for (int32_t i : program_[k]) change -= rows_[i].hi == 1 ? 0 : rise(rows_[i], rows_[i].load - 1);
            return change;
        };
        if (taken_[j]) return dropping(j);
        double change = -worth_[j];
        int32_t previous = -1;
        for (int32_t i : program_[j]) {
            const Row& row = rows_[i];
            if (row.hi > 1) change += rise(row, row.load);
            if (row.owner < 0 || row.owner == previous) continue;
            if (moved_[row.owner] == chain_) return infinity;
            change += dropping(previous = row.owner);
        }
        return change;
    }

    // Picks a column whose flip moves the row towards its limits, or -1.
    int32_t mend(int32_t i) {
        bool up;
        saving(rows_[i], up);
        const size_t size = first_[i + 1] - first_[i];
        int32_t choice = -1;
        double least = infinity;
        for (size_t at = draw(size), left = std::min<size_t>(size, window); left > 0; --left, --work_) {
            const int32_t j = members_[first_[i] + at];
            if (++at == size) at = 0;
            if (taken_[j] == up || moved_[j] == chain_) continue;
            const double score = estimate(j) + 4 * heat_ * uniform();
            if (score < least) {
                least = score;
                choice = j;
            }
        }
        return choice;
    }

    // Flips j, then mends the worst flaw of the chain until its energy is accepted or beyond saving.
    void try_chain(int32_t j) {
        const double allowed = -heat_ * std::log(uniform());
        --work_;
        for (int length = 0; j >= 0; ++length) {
            toggle(j);
            if (energy_ <= allowed) return keep();
            const Flaws flaws = chain_flaws();
            work_ -= int64_t(trail_.size());
            const bool hopeful = flaws.worst >= 0 && length < longest_chain && flaws.total <= 4 * penalty_;
            j = hopeful && energy_ - flaws.total <= allowed ? mend(flaws.worst) : -1;
        }
        undo();
    }

    double heat_ = 0;
    int64_t work_ = 0;
};

}  // namespace pairwright
