// Rounds of zero-half cuts on a linear relaxation. Columns may sleep at 0 until the prices ask for them.
#pragma once
#include <vector>

#include "linear/simplex.hpp"
#include "linear/zero_half.hpp"

namespace pairwright {

class Cutting {
public:
    // All of these did best on flights and matchings under tight quotas.
    static constexpr size_t most_cuts = 250;
    double bound = HUGE_VAL;

    // A column sleeps if the simplex has its upper limit at 0.
    explicit Cutting(Simplex& simplex) : simplex_(simplex), first_(simplex.rows()) {}

    // Cuts while that lowers the bound by much of what it lies above `floor`, or of what it has fallen. In the end
    // the simplex's prices prove `bound` for all columns, and none sleeps.
    void run(double floor, int64_t most_work, const Stop& stop) {
        std::vector<double> bounds;
        while (solve(floor, most_work - work_, stop) && bound > floor) {
            bounds.push_back(bound);
            if (bounds.size() > patience) {
                const double lately = bounds[bounds.size() - 1 - patience] - bound;
                if (lately <= least_progress * std::min(bound - floor, bounds[0] - bound)) break;
            }
            simplex_.drop_slack_rows(first_, slack);
            if (!add_cuts()) break;
        }
        simplex_.drop_slack_rows(first_, slack);
        for (size_t j = 0; j < simplex_.count; ++j) simplex_.upper[j] = 1;
        bound = simplex_.certify();
    }

private:
    static constexpr size_t cuts_a_round = 30, most_woken = 200;
    static constexpr size_t patience = 30;  // the bound often rests for many rounds, and then falls
    static constexpr double least_progress = 0.02, slack = 1e-3;

    bool solve(double floor, int64_t most_work, const Stop& stop) {
        for (;;) {
            const bool is_optimal = simplex_.solve(floor, most_work, stop);
            bound = simplex_.certify();
            if (!is_optimal && bound > floor) return false;
            if (!wake()) return is_optimal;
        }
    }

    // Wakes the sleeping columns that would gain most, and returns whether there were any.
    bool wake() {
        std::vector<std::pair<double, size_t>> gaining;
        for (size_t j = 0; j < simplex_.count; ++j)
            if (simplex_.upper[j] == 0)
                if (const auto [reduced, error] = simplex_.reduced_cost(j); reduced > error)
                    gaining.push_back({-reduced, j});
        std::sort(gaining.begin(), gaining.end());
        gaining.resize(std::min(gaining.size(), most_woken));
        for (auto [_, j] : gaining) simplex_.upper[j] = 1;
        return !gaining.empty();
    }

    bool add_cuts() {
        ZeroHalf separator(simplex_);
        const auto cuts = separator.separate(std::min(cuts_a_round, first_ + most_cuts - simplex_.rows()));
        work_ += separator.work;
        for (const Simplex::Row& cut : cuts) simplex_.add_row(cut);
        return !cuts.empty();
    }

    Simplex& simplex_;
    const size_t first_;  // the first row that is a cut
    int64_t work_ = 0;
};

}  // namespace pairwright
