// A row's part of the energy of local search, as a function of its load.
//
// Under a price, a solution falls short of the bound by that price for each unit that it leaves between the load and
// the priced limit. The energy is that shortfall with two changes: no typical amount costs more than the search's
// `penalty`, and a hard limit may be broken at that much. A row is *exclusive* if it holds one column at most.
#pragma once
#include <algorithm>
#include <cstdint>

#include "program/columns.hpp"

namespace pairwright {

// What one move towards a row's limits would save, and whether that move is up.
struct Saving {
    double energy;
    bool up;
};

// A hard row that counts its columns.
struct CountingRow {
    int32_t load = 0, lo = 0, hi = 0, owner = -1;
    double below = 0, above = 0;  // the energy of a unit under the maximum, and of one over the minimum
    bool listed = false;

    CountingRow(const Columns<false>& program, size_t i) : lo(int32_t(program.lo[i])), hi(int32_t(program.hi[i])) {}
    void count(int32_t) {}
    void set_price(double price, double penalty) {
        below = std::clamp(price, 0.0, penalty);
        above = std::clamp(-price, 0.0, penalty);
    }
    bool is_exclusive() const { return hi == 1; }
    double width() const { return hi; }
    int32_t violation() const { return std::max(load - hi, 0) + std::max(lo - load, 0); }
    double fine() const { return 0; }

    // What the energy gains when the load changes by `amount`.
    double change(int32_t amount, double penalty) const {
        const int32_t lower = std::min(load, load + amount);
        return amount * (lower >= hi ? penalty : lower < lo ? -penalty : above - below);
    }
    Saving saving(double penalty) const {
        const double adding = -change(1, penalty), dropping = load ? -change(-1, penalty) : 0;
        return {std::max(adding, dropping), adding > dropping};
    }
};

// A row with any amounts, which may be soft.
struct WeightedRow {
    // A hard limit that is only just broken costs this share of the penalty, or the search would linger there.
    static constexpr double first_breach = 0.25;

    double load = 0, lo, hi, typical, soft;  // `soft` is the fine for a unit past the limits
    double below = 0, above = 0, over = 0, under = 0;
    int32_t owner = -1;
    bool listed = false, hard, exclusive;

    WeightedRow(const Columns<true>& program, size_t i)
        : lo(program.lo[i]),
          hi(program.hi[i]),
          typical(program.typical[i]),
          soft(program.is_hard(i) ? 0 : program.penalty[i]),
          hard(program.is_hard(i)),
          exclusive(hard && hi == 1) {}
    void count(double amount) { exclusive = exclusive && amount == 1; }
    void set_price(double price, double penalty) {
        const double most = penalty / typical;
        below = std::clamp(price, 0.0, most);
        above = std::clamp(-price, 0.0, most);
        over = hard ? most : std::min(soft - price, most);
        under = hard ? most : std::min(soft + price, most);
    }
    bool is_exclusive() const { return exclusive; }
    double width() const { return hi / typical; }
    double violation() const { return hard ? excess() : 0; }
    double fine() const { return soft * excess(); }

    double change(double amount, double penalty) const {
        return energy(load + amount, penalty) - energy(load, penalty);
    }
    Saving saving(double penalty) const {
        if (load > hi) return {-change(hi - load, penalty), false};
        if (load < lo) return {-change(lo - load, penalty), true};
        if (below > 0) return {hi - load >= typical ? below * typical : 0, true};
        return {load - lo >= typical ? above * typical : 0, false};
    }

private:
    double excess() const { return std::max(load - hi, 0.0) + std::max(lo - load, 0.0); }
    double energy(double at, double penalty) const {
        const double within = std::min(std::max(at, lo), hi), idle = below * (hi - within) + above * (within - lo);
        if (at == within) return idle;
        const double breach = hard ? first_breach * penalty * (1 - 1 / typical) : 0;
        return idle + breach + (at > hi ? over * (at - hi) : under * (lo - at));
    }
};

}  // namespace pairwright
