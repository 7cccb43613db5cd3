// Distances between points, as model/units/space.py defines them. They err a little on the short side, so that
// rounding hides no pair.
#pragma once
#include <algorithm>
#include <cmath>
#include <limits>

namespace pairwright {

struct Metric {
    enum Length { manhattan, euclidean, arc, rounded, rounded_up };

    Length length;
    double radius;             // of the sphere, for `arc`
    double diameter, caliper;  // no pair has a larger norm, or a larger distance

    // What one coordinate adds to the total of two points.
    double term(double apart) const { return length == manhattan ? std::abs(apart) : apart * apart; }

    // The distance of two points with this total, or infinity if they may not pair. It rises with the total.
    double distance(double total) const {
        const double norm = (length == manhattan ? total : std::sqrt(total)) * shortened;
        const double found = from_norm(norm);
        return norm <= diameter && found <= caliper ? found : std::numeric_limits<double>::infinity();
    }

    // A quick test that spares the root. No distance is shorter than its norm by more than it is rounded.
    bool may_be_below(double total, double bar) const {
        const double norm = (length == rounded ? bar + 0.5 : bar) * (2 - shortened);
        return norm > 0 && total <= term(norm);
    }

private:
    static constexpr double shortened = 1 - 0x1p-50;

    double from_norm(double norm) const {
        switch (length) {
            case arc:
                return 2 * radius * std::asin(std::min(norm / (2 * radius), 1.0));
            case rounded:
                return std::floor(norm + 0.5);
            case rounded_up:
                return std::ceil(norm);
            default:
                return norm;
        }
    }
};

}  // namespace pairwright
