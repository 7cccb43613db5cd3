// Depth-first branch and bound on a decomposition, which fixes every column that its losses allow at each node
// (Posta, Ferland and Michelon, 2012).
#pragma once
#include <memory>
#include <vector>

#include "program/decomposition.hpp"

namespace pairwright {

class Branching {
public:
    // Only solutions above `floor` are wanted, and after one is found, those more than `margin` above it. Steps aim
    // at most `reach` below a node's bound. A dive takes the surest columns, several at once; a proof branches on the
    // least sure.
    struct Settings {
        double floor, margin, reach;
        bool dive;
        int steps;
    };
    std::vector<int64_t> best;
    bool found = false;

    Branching(const Columns<true>& program, Decomposition& relaxation, Settings settings)
        : program_(program), relaxation_(relaxation), settings_(settings) {}

    // Returns whether the search was complete.
    bool run(int64_t work, const Stop& stop) {
        Fixings& fixings = relaxation_.fixings;
        bool is_whole = true;
        for (size_t dead_ends = 0; relaxation_.work < work && !stop.reached();) {
            if (is_hopeful(stop) && branch()) continue;
            if (waiting_.empty()) return is_whole;
            if (settings_.dive && ++dead_ends % stuck == 0 && waiting_.size() > shallow) {
                // The longer a dive has been stuck, the further up it starts again (as in Luby and others, 1993).
                const size_t jumps = dead_ends / stuck;
                waiting_.resize(waiting_.size() - std::min(shallow * (jumps & -jumps), waiting_.size() / 2));
                is_whole = false;
            }
            fixings.undo(waiting_.back().depth);
            fixings.fix(waiting_.back().column, false);
            relaxation_.price = *waiting_.back().price;
            waiting_.pop_back();
        }
        return false;
    }

private:
    struct Branch {
        size_t depth;
        int32_t column;
        std::shared_ptr<std::vector<double>> price;
    };
    static constexpr int patience = 5;
    static constexpr double overshoot = 0.5;          // of the margin: the steps aim this far below the floor
    static constexpr size_t many = 5;                 // a node is priced again once one column in so many was fixed
    static constexpr double sure = 0.9;               // a dive takes at once the columns of this usage,
    static constexpr size_t at_once = 6;              // but only one in so many of them
    static constexpr size_t stuck = 10, shallow = 4;  // after so many dead ends, it gives up so many branches
    static constexpr size_t most_prices = 1 << 24;    // deeper branches share the prices of the last

    // Prices the node and fixes what it can. Returns false if nothing better is left here.
    bool is_hopeful(const Stop& stop) {
        Fixings& fixings = relaxation_.fixings;
        const auto& items = relaxation_.items;
        const double& floor = settings_.floor;
        while (fixings.propagate()) {
            relaxation_.restate();
            const Decomposition::Aim aim{floor - overshoot * settings_.margin, settings_.reach};
            const double bound = relaxation_.descend(settings_.steps, patience, aim, floor, stop, [&] { offer(); });
            if (bound <= floor || items.empty()) return false;
            const std::vector<double>& loss = relaxation_.losses();
            const size_t depth = fixings.depth();
            for (size_t k = 0; k < items.size(); ++k)
                if (bound - loss[k] <= floor) fixings.fix(items[k].column, items[k].taken);
            if (!fixings.propagate()) return false;
            if ((fixings.depth() - depth) * many < items.size()) return true;
        }
        return false;
    }

    // Takes one or more columns, and notes that they may also be left. Returns false if the rows then cannot hold.
    bool branch() {
        Fixings& fixings = relaxation_.fixings;
        std::vector<std::pair<double, int32_t>> ranked;
        size_t surely = 0;
        for (const Item& item : relaxation_.items) {
            if (fixings.value[item.column] != Fixings::open) continue;
            const double usage = relaxation_.usage[item.column];
            if (settings_.dive && usage >= sure) ++surely;
            ranked.push_back(
                {settings_.dive ? -usage : -(usage * (1 - usage) + 1e-6) * (1 + item.weight), item.column});
        }
        const size_t count = std::max<size_t>(surely / at_once, 1);
        std::partial_sort(ranked.begin(), ranked.begin() + count, ranked.end());
        const bool shares = waiting_.size() * program_.rows > most_prices;
        const auto price = shares ? waiting_.back().price : std::make_shared<std::vector<double>>(relaxation_.price);
        for (size_t k = 0; k < count; ++k) {
            const int32_t column = ranked[k].second;
            if (fixings.value[column] != Fixings::open) continue;
            waiting_.push_back({fixings.depth(), column, price});
            fixings.fix(column, true);
            if (!fixings.propagate()) return false;
        }
        return true;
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
        if (value <= settings_.floor) return;
        std::sort(columns.begin(), columns.end());
        best = std::move(columns);
        found = true;
        settings_.floor = value + settings_.margin;
    }

    const Columns<true> program_;
    Decomposition& relaxation_;
    Settings settings_;
    std::vector<Branch> waiting_;
};

}  // namespace pairwright
