// The Lagrangian bound that keeps some disjoint rows whole, each as a knapsack, and prices the others.
// It is tighter than the linear relaxation's where the kept rows have amounts. Prices move by deflected subgradient
// steps (Camerini, Fratta and Maffioli, 1975).
// Requires: the kept rows are hard, share no column, and have neither a minimum nor a negative amount.
#pragma once
#include <algorithm>
#include <cmath>
#include <vector>

#include "common/stop.hpp"
#include "program/fixings.hpp"
#include "program/knapsack.hpp"

namespace pairwright {

class Decomposition {
public:
    // The steps aim at `target`, but no more than `reach` below the best bound.
    struct Aim {
        double target, reach;
    };
    Fixings fixings;
    std::vector<double> price;
    std::vector<Item> items;    // the open columns, by kept row, with those of none last
    std::vector<double> usage;  // of each column: how often it was taken lately
    int64_t work = 0;           // the columns priced so far

    Decomposition(const Columns<true>& program, const int64_t* kept, size_t count, const double* prices)
        : fixings(program),
          price(prices, prices + program.rows),
          usage(program.count),
          program_(program),
          is_kept_(program.rows),
          load_(program.rows),
          direction_(program.rows) {
        std::vector<int32_t> block_of(program.rows, int32_t(count));
        for (size_t k = 0; k < count; ++k) {
            block_of[kept[k]] = int32_t(k);
            is_kept_[kept[k]] = true;
            price[kept[k]] = 0;
            const double length = fixings.rows[kept[k]].up / program.typical[kept[k]];
            const double room = std::clamp(most_cells / (length + 1), 1.0, most_room);
            blocks_.push_back({int32_t(kept[k]), std::max(std::ceil(program.hi[kept[k]] / room), 1.0)});
        }
        blocks_.push_back({-1, 1});
        for (size_t j = 0; j < program.count; ++j) {
            int32_t block = int32_t(count), weight = 0;
            for (auto [i, amount] : program[j])
                if (is_kept_[i]) {
                    block = block_of[i];
                    weight = int32_t(std::min(amount / blocks_[block].unit, most_room + 1));
                }
            blocks_[block].members.push_back({0, weight, int32_t(j), false});
        }
    }

    // Takes in the present fixings.
    void restate() {
        items.clear();
        for (Block& block : blocks_) {
            block.first = items.size();
            for (const Item& item : block.members)
                if (fixings.value[item.column] == Fixings::open) items.push_back(item);
            block.count = items.size() - block.first;
            if (block.row >= 0)
                block.room = int32_t((program_.hi[block.row] - fixings.rows[block.row].load) / block.unit);
        }
        settled_ = 0;
        for (int32_t j : fixings.fixed())
            if (fixings.value[j]) settled_ += program_.gain[j];
        priced_.clear();
        for (size_t i = 0; i < program_.rows; ++i) {
            const auto& row = fixings.rows[i];
            const double lo = program_.lo[i] - row.load, hi = program_.hi[i] - row.load;
            if (is_kept_[i]) continue;
            if (lo <= row.down && row.up <= hi) price[i] = 0;
            else if (row.up == row.down) settled_ -= program_.penalty[i] * std::max(lo, -hi);
            else
                priced_.push_back(
                    {int32_t(i), std::max(lo, std::min(row.down, hi)), std::min(hi, std::max(row.up, lo))});
        }
        work += int64_t(program_.count + program_.rows) / 4;
    }

    // Marks the best items at the present prices, and returns the bound.
    double evaluate() {
        double bound = settled_;
        for (Item& item : items) {
            item.profit = program_.gain[item.column];
            for (auto [i, amount] : program_[item.column]) item.profit -= amount * price[i];
        }
        for (Block& block : blocks_)
            if (block.row >= 0)
                bound += knapsack_.solve(items.data() + block.first, block.count, block.room, block.doubt);
        for (size_t k = blocks_.back().first; k < items.size(); ++k) {
            items[k].taken = items[k].profit > 0;
            bound += std::max(items[k].profit, 0.0);
        }
        for (const Priced& row : priced_) bound += price[row.index] * (price[row.index] > 0 ? row.hi : row.lo);
        work += int64_t(items.size() + priced_.size());
        return bound;
    }

    // Lowers the bound in at most so many steps, or until it is `enough`. Ends at the best prices.
    // `on_whole` is called whenever the marked items keep every hard priced row.
    template <class Listener>
    double descend(int steps, int patience, Aim aim, const double& enough, const Stop& stop, Listener on_whole) {
        double best = std::numeric_limits<double>::infinity(), pace = 1;
        std::fill(direction_.begin(), direction_.end(), 0.0);
        for (int step = 0, idle = 0; step < steps && pace > least_pace && (step % 16 || !step || !stop.reached());
             ++step) {
            const double bound = evaluate();
            if (bound < best) {
                best = bound;
                best_price_ = price;
                idle = 0;
            } else if (++idle == patience) {
                pace /= 2;
                idle = 0;
            }
            if (best <= enough) return best;
            if (count_loads(std::max(1.0 / (step + 1), 2.0 / steps))) on_whole();
            if (!move_prices(pace * (bound - std::max(aim.target, best - aim.reach)))) break;
        }
        price = best_price_;
        return evaluate();
    }

    // Returns for each item how far the bound of the last `evaluate` falls if it must be the other way.
    const std::vector<double>& losses() {
        loss_.resize(items.size());
        for (const Block& block : blocks_)
            if (block.row >= 0)
                knapsack_.losses(items.data() + block.first, block.count, block.room, loss_.data() + block.first);
        for (size_t k = blocks_.back().first; k < items.size(); ++k) loss_[k] = std::abs(items[k].profit);
        work += 4 * int64_t(items.size());
        return loss_;
    }

private:
    // A larger knapsack is measured in coarser units, which only loosens it.
    static constexpr double most_room = 4096, most_cells = 1 << 24;
    static constexpr double deflection = 0.7, least_pace = 1e-3;  // these did best on generalised assignment
    struct Block {
        int32_t row;
        double unit, doubt = 0;
        std::vector<Item> members = {};
        size_t first = 0, count = 0;
        int32_t room = 0;
    };
    struct Priced {
        int32_t index;
        double lo, hi;
    };

    bool count_loads(double share) {
        for (const Priced& row : priced_) load_[row.index] = 0;
        for (const Item& item : items) {
            usage[item.column] += share * ((item.taken ? 1 : 0) - usage[item.column]);
            if (item.taken)
                for (auto [i, amount] : program_[item.column]) load_[i] += amount;
        }
        return std::all_of(priced_.begin(), priced_.end(), [&](const Priced& row) {
            return !program_.is_hard(row.index) || (row.lo <= load_[row.index] && load_[row.index] <= row.hi);
        });
    }

    // Takes the step that would lower the bound by `fall` if it were linear. Returns false if there is none.
    bool move_prices(double fall) {
        double norm = 0;
        for (auto [i, lo, hi] : priced_) {
            const double limit = price[i] > 0 ? hi : price[i] < 0 ? lo : std::clamp(load_[i], lo, hi);
            direction_[i] = deflection * direction_[i] + (load_[i] - limit) / program_.typical[i];
            const bool is_stuck = (price[i] == 0 && load_[i] == limit && lo < hi) ||
                                  (std::abs(price[i]) == program_.penalty[i] && direction_[i] * price[i] >= 0);
            if (is_stuck) direction_[i] = 0;
            norm += direction_[i] * direction_[i];
        }
        if (norm < 1e-12) return false;
        for (auto [i, lo, hi] : priced_) {
            const double moved = price[i] + fall / norm * direction_[i] / program_.typical[i];
            const bool crosses = lo < hi && moved * price[i] < 0;
            price[i] = crosses ? 0 : std::clamp(moved, -program_.penalty[i], program_.penalty[i]);
        }
        return true;
    }

    const Columns<true> program_;
    std::vector<bool> is_kept_;
    std::vector<Block> blocks_;
    std::vector<Priced> priced_;
    std::vector<double> load_, direction_, best_price_, loss_;
    double settled_ = 0;
    Knapsack knapsack_;
};

}  // namespace pairwright
