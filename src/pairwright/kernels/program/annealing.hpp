// Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) with ejection chains (Glover, 1996) as moves.
// While the penalty is a few times the heat, flaws drift until they meet and cancel.
// The same seed and stages give the same answer.
#pragma once
#include <cmath>

#include "common/stop.hpp"
#include "program/energy.hpp"

namespace pairwright {

template <bool Weighted> class Annealer {
public:
    Annealer(Energy<Weighted>& state, uint64_t seed) : state_(state), random_(seed) {}

    // Makes moves until `work` columns have been looked at, or the best solution is worth `enough`.
    void run(double heat, double penalty, int64_t work, double enough, const Stop& stop) {
        state_.set_penalty(penalty);
        heat_ = heat;
        work_ = state_.program.count ? work : 0;
        for (uint32_t move = 0; work_ > 0 && state_.best_value < enough; ++move) {
            if (move % 1024 == 0 && stop.reached()) return;
            const int32_t row = move % 2 ? draw_flaw() : -1;
            try_chain(row < 0 ? int32_t(draw(state_.program.count)) : mend(row));
        }
    }

private:
    static constexpr int longest_chain = 12, window = 12;  // a cure is sought among so many columns of a row
    static constexpr double most_flaws = 4;                // in penalties: a chain with more is given up
    static constexpr double infinity = Energy<Weighted>::infinity;

    uint32_t bits() {
        random_ = random_ * 6364136223846793005u + 1442695040888963407u;
        return uint32_t(random_ >> 32);
    }
    size_t draw(size_t count) { return size_t(uint64_t(bits()) * count >> 32); }
    double uniform() { return (bits() + 0.5) * 0x1p-32; }

    int32_t draw_flaw() {
        auto& flaws = state_.flaws;
        while (!flaws.empty()) {
            int32_t& row = flaws[draw(flaws.size())];
            if (state_.is_flawed(row)) return row;
            state_.rows[row].listed = false;
            row = flaws.back();
            flaws.pop_back();
        }
        return -1;
    }

    double dropping(int32_t j) const {
        double change = state_.worth[j];
        for (auto [i, amount] : state_.program[j])
            if (!state_.rows[i].is_exclusive()) change += state_.rows[i].change(-amount, state_.penalty);
        return change;
    }

    // The change of energy from flipping j, but for wide rows that it shares with the columns it ejects.
    double estimate(int32_t j) const {
        if (state_.taken[j]) return dropping(j);
        double change = -state_.worth[j];
        int32_t previous = -1;
        for (auto [i, amount] : state_.program[j]) {
            const auto& row = state_.rows[i];
            if (!row.is_exclusive()) change += row.change(amount, state_.penalty);
            if (row.owner < 0 || row.owner == previous) continue;
            if (state_.moved[row.owner] == state_.chain) return infinity;
            previous = row.owner;
            change += dropping(row.owner);
        }
        return change;
    }

    // Picks a column whose flip moves the row towards its limits, or -1.
    int32_t mend(int32_t i) {
        const bool up = state_.rows[i].saving(state_.penalty).up;
        const size_t first = state_.first[i], size = state_.first[i + 1] - first;
        int32_t choice = -1;
        double least = infinity;
        for (size_t at = draw(size), left = std::min<size_t>(size, window); left > 0; --left, --work_) {
            const size_t place = first + at;
            if (++at == size) at = 0;
            if (!state_.would_move(place, up)) continue;
            const double score = estimate(state_.members[place]) + 4 * heat_ * uniform();
            if (score < least) {
                least = score;
                choice = state_.members[place];
            }
        }
        return choice;
    }

    // Flips j, then mends the worst flaw of the chain until its energy is accepted or beyond saving.
    void try_chain(int32_t j) {
        const double allowed = -heat_ * std::log(uniform());
        --work_;
        for (int length = 0; j >= 0; ++length) {
            state_.toggle(j);
            if (state_.energy <= allowed) return state_.keep();
            const auto flaws = state_.chain_flaws();
            work_ -= int64_t(state_.trail.size());
            const bool hopeful =
                flaws.worst >= 0 && length < longest_chain && flaws.total <= most_flaws * state_.penalty;
            j = hopeful && state_.energy - flaws.total <= allowed ? mend(flaws.worst) : -1;
        }
        state_.undo();
    }

    Energy<Weighted>& state_;
    uint64_t random_;
    double heat_ = 0;
    int64_t work_ = 0;
};

}  // namespace pairwright
