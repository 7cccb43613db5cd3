// Depth-first branch and bound on a decomposition, which fixes every column that its losses allow at each node
// (Posta, Ferland and Michelon, 2012). Memory: one set of prices for each level.
#pragma once
#include <vector>

#include "program/decomposition.hpp"

namespace pairwright {

class Branching {
public:
    std::vector<int64_t> best;
    bool found = false;

    // Only solutions above `floor` are wanted, and after one is found, those more than `margin` above it.
    // A `diver` branches on the column that is most surely taken, and a prover on the least sure.
    Branching(const Columns<true>& program, Decomposition& relaxation, double floor, double margin, bool diver,
              int steps)
        : program_(program), relaxation_(relaxation), floor_(floor), margin_(margin), diver_(diver), steps_(steps) {}

    // Returns whether the search was complete.
    bool run(int64_t work, const Stop& stop) {
        Fixings& fixings = relaxation_.fixings;
        std::vector<Branch> waiting;
        while (relaxation_.work < work && !stop.reached()) {
            if (const int32_t column = visit(stop); column >= 0) {
                waiting.push_back({fixings.depth(), column, relaxation_.price});
                relaxation_.work += int64_t(program_.rows);
                fixings.fix(column, true);
                continue;
            }
            if (waiting.empty()) return true;
            fixings.undo(waiting.back().depth);
            fixings.fix(waiting.back().column, false);
            relaxation_.price = std::move(waiting.back().price);
            waiting.pop_back();
        }
        return false;
    }

private:
    struct Branch {
        size_t depth;
        int32_t column;
        std::vector<double> price;
    };
    static constexpr int patience = 5;
    static constexpr double overshoot = 0.5;  // of the margin: the steps aim this far below the floor
    static constexpr size_t many = 5;         // a node is priced again once one column in so many was fixed

    // Returns the column to branch on, or -1 if nothing better is left here.
    int32_t visit(const Stop& stop) {
        Fixings& fixings = relaxation_.fixings;
        const auto& items = relaxation_.items;
        while (fixings.propagate()) {
            relaxation_.restate();
            const double target = floor_ - overshoot * margin_;
            const double bound = relaxation_.descend(steps_, patience, target, floor_, stop, [&] { offer(); });
            if (bound <= floor_ || items.empty()) return -1;
            const std::vector<double>& loss = relaxation_.losses();
            const size_t depth = fixings.depth();
            for (size_t k = 0; k < items.size(); ++k)
                if (bound - loss[k] <= floor_) fixings.fix(items[k].column, items[k].taken);
            if (!fixings.propagate()) return -1;
            if ((fixings.depth() - depth) * many < items.size()) return choose();
        }
        return -1;
    }

    int32_t choose() const {
        int32_t choice = -1;
        double highest = -std::numeric_limits<double>::infinity();
        for (const Item& item : relaxation_.items) {
            if (relaxation_.fixings.value[item.column] != Fixings::open) continue;
            const double usage = relaxation_.usage[item.column];
            const double score = diver_ ? usage : (usage * (1 - usage) + 1e-6) * (1 + item.weight);
            if (score > highest) {
                highest = score;
                choice = item.column;
            }
        }
        return choice;
    }

    // Keeps the fixed and the marked columns if they are a better solution.
    void offer() {
        std::vector<int64_t> columns;
        for (int32_t j : relaxation_.fixings.fixed())
            if (relaxation_.fixings.value[j]) columns.push_back(j);
        for (const Item& item : relaxation_.items)
            if (item.taken) columns.push_back(item.column);
        std::vector<double> load(program_.rows);
        double value = 0;
        for (int64_t j : columns) {
            value += program_.gain[j];
            for (auto [i, amount] : program_[j]) load[i] += amount;
        }
        for (size_t i = 0; i < program_.rows; ++i)
            if (const double past = std::max(load[i] - program_.hi[i], program_.lo[i] - load[i]); past > 0)
                value -= program_.penalty[i] * past;
        if (value <= floor_) return;
        std::sort(columns.begin(), columns.end());
        best = std::move(columns);
        found = true;
        floor_ = value + margin_;
    }

    const Columns<true> program_;
    Decomposition& relaxation_;
    double floor_, margin_;
    bool diver_;
    int steps_;
};

}  // namespace pairwright
