// The 0/1 knapsack, by dynamic programming on the items near the break of the greedy order (Balas and Zemel, 1980).
// Requires: whole weights of at least 0.
#pragma once
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

namespace pairwright {

struct Item {
    double profit;
    int32_t weight, column;
    bool taken;
    double rate = 0;  // the profit for a unit of weight
};

class Knapsack {
public:
    // Marks the best items and returns their profit. `doubt` guesses how far that is below the relaxation's; it is
    // updated for the next call.
    double solve(Item* items, size_t count, int32_t room, double& doubt) {
        if (room == 1 && std::all_of(items, items + count, [](const Item& item) { return item.weight == 1; }))
            return take_best(items, count);
        if (gather(items, count, room) <= room) return take_all();
        for (Item* item : useful_) item->rate = item->weight ? item->profit / item->weight : infinity;
        std::sort(useful_.begin(), useful_.end(), [](const Item* a, const Item* b) { return a->rate > b->rate; });
        double ceiling = 0, rate = 0;
        int32_t left = room;
        for (const Item* item : useful_) {
            if (item->weight > left) {
                rate = item->rate;
                break;
            }
            left -= item->weight;
            ceiling += item->profit;
        }
        ceiling += rate * left;
        // A solution that goes against an item's reduced profit falls short of the ceiling by at least that.
        double profit = solve_near(rate, doubt, room);
        if (ceiling - profit > doubt) profit = solve_near(rate, ceiling - profit, room);
        doubt = wider * std::max(ceiling - profit, 0.0);
        return profit;
    }

    // Writes for each item how far the best profit falls if it must be the other way than `solve` marked it.
    void losses(Item* items, size_t count, int32_t room, double* loss) {
        const int32_t reach = int32_t(std::min<int64_t>(gather(items, count, room, false), room));
        const size_t width = fill(useful_, reach);
        const double* all = &table_[useful_.size() * width];
        for (size_t k = 0; k < count; ++k) {
            const Item& item = items[k];
            loss[k] =
                item.weight > room ? infinity : all[reach] - item.profit - all[std::min(room - item.weight, reach)];
        }
        after_.assign(width, 0);
        for (size_t k = useful_.size(); k-- > 0;) {
            const Item& item = *useful_[k];
            const double* before = &table_[k * width];
            const int32_t rest = item.taken ? reach : std::min(room - item.weight, reach);
            double best = 0;
            for (int32_t used = 0; used <= rest; ++used) best = std::max(best, before[used] + after_[rest - used]);
            loss[&item - items] = all[reach] - best - (item.taken ? 0 : item.profit);
            for (int32_t used = reach; used >= item.weight; --used)
                after_[used] = std::max(after_[used], after_[used - item.weight] + item.profit);
        }
    }

private:
    static constexpr double infinity = std::numeric_limits<double>::infinity();
    static constexpr double wider = 1.5;  // so that one pass is mostly enough

    static double take_best(Item* items, size_t count) {
        Item* best = nullptr;
        for (Item* item = items; item < items + count; ++item) {
            item->taken = false;
            if (item->profit > (best ? best->profit : 0)) best = item;
        }
        if (best) best->taken = true;
        return best ? best->profit : 0;
    }

    // Lists the items that gain and fit, and returns their weight.
    int64_t gather(Item* items, size_t count, int32_t room, bool unmark = true) {
        useful_.clear();
        int64_t weight = 0;
        for (Item* item = items; item < items + count; ++item) {
            if (unmark) item->taken = false;
            if (item->profit <= 0 || item->weight > room) continue;
            useful_.push_back(item);
            weight += item->weight;
        }
        return weight;
    }

    double take_all() {
        double profit = 0;
        for (Item* item : useful_) {
            item->taken = true;
            profit += item->profit;
        }
        return profit;
    }

    // Line k of the table holds the best profit of the first k items for each room. Returns the length of a line.
    size_t fill(const std::vector<Item*>& items, int32_t room) {
        const size_t width = size_t(room) + 1;
        if (table_.size() < (items.size() + 1) * width) table_.resize((items.size() + 1) * width);
        std::fill_n(table_.begin(), width, 0.0);
        for (size_t k = 0; k < items.size(); ++k) {
            const double* __restrict last = &table_[k * width];
            double* __restrict next = &table_[(k + 1) * width];
            const size_t weight = std::min<size_t>(items[k]->weight, width);
            const double profit = items[k]->profit;
            std::copy_n(last, weight, next);
            for (size_t used = weight; used < width; ++used)
                next[used] = std::max(last[used], last[used - weight] + profit);
        }
        return width;
    }

    double solve_near(double rate, double doubt, int32_t room) {
        double profit = 0;
        near_.clear();
        for (Item* item : useful_) {
            const double reduced = item->profit - rate * item->weight;
            item->taken = reduced > doubt + 1e-12 * item->profit;
            if (item->taken) {
                room -= item->weight;
                profit += item->profit;
            } else if (reduced >= -doubt - 1e-12 * item->profit) {
                near_.push_back(item);
            }
        }
        const size_t width = fill(near_, room);
        profit += table_[near_.size() * width + room];
        for (size_t k = near_.size(); k-- > 0;) {
            near_[k]->taken = table_[(k + 1) * width + room] > table_[k * width + room];
            if (near_[k]->taken) room -= near_[k]->weight;
        }
        return profit;
    }

    std::vector<Item*> useful_, near_;
    std::vector<double> table_, after_;
};

}  // namespace pairwright
