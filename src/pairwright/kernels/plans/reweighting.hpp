// The reweightings q of the scenarios' probabilities that a measure of risk allows: low <= q <= high, with the sum 1.
// The measure is the lowest mean under any of them, so the best mean under any one bounds it.
#pragma once
#include <cmath>

#include "common/projection.hpp"

namespace pairwright {

class Reweightings {
public:
    std::vector<double> pace;  // of each scenario, above 0: its share of the room between the limits
    bool has_choice;

    Reweightings(size_t r, const double* low, const double* high) : pace(r), low_(low, low + r), high_(high, high + r) {
        double room = 0;
        for (size_t s = 0; s < r; ++s) room += high[s] - low[s];
        has_choice = room > 0;
        for (size_t s = 0; s < r; ++s) pace[s] = high[s] > low[s] ? (high[s] - low[s]) / room : kStill;
    }

    // Moves `q` towards the scenarios of low `outcome`, by `length` times their pace for each unit, or less if
    // that would throw it far past the limits, where the projection would lose digits.
    void descend(const double* outcome, double length, double* q) const {
        const size_t r = pace.size();
        double centre = 0, reach = 0;
        for (size_t s = 0; s < r; ++s) centre += q[s] * outcome[s];
        for (size_t s = 0; s < r; ++s) reach += pace[s] * std::abs(outcome[s] - centre);
        if (!(reach > 0)) return;
        const double move = std::min(kLongestMove, length * reach);
        Projection projection(r, pace.data());
        for (size_t s = 0; s < r; ++s) projection.wish[s] = q[s] - move * (pace[s] * (outcome[s] - centre) / reach);
        projection.write(low_.data(), high_.data(), 1.0, q);
    }

private:
    static constexpr double kStill = 1e-200, kLongestMove = 8;
    std::vector<double> low_, high_;
};

}  // namespace pairwright
