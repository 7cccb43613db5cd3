// The point nearest to a wish that lies between two limits and has a given sum, by pegging (Bitran and Hax, 1981):
// shift all coordinates to the right sum, and fix those on the side that is overstepped more.
// Time: O(r) a pass. There are at most r passes, and seldom more than five.
#pragma once
#include <algorithm>
#include <numeric>
#include <vector>

namespace pairwright {

class Projection {
public:
    // Coordinate s moves at `pace[s]` > 0. Its limits and its result stand at s * stride in their arrays.
    Projection(size_t r, const double* pace, size_t stride = 1) : wish(r), pace_(pace), stride_(stride) {}

    std::vector<double> wish;

    // Requires: low <= high, and `total` lies between their sums.
    void write(const double* low, const double* high, double total, double* point) {
        movable_.resize(wish.size());
        std::iota(movable_.begin(), movable_.end(), size_t{0});
        for (double left = total; !movable_.empty();) {
            double sum = 0, pace = 0, excess = 0;
            for (size_t s : movable_) {
                sum += wish[s];
                pace += pace_[s];
            }
            const double shift = (left - sum) / pace;
            for (size_t s : movable_) {
                const double x = wish[s] + shift * pace_[s];
                point[s * stride_] = std::min(std::max(x, low[s * stride_]), high[s * stride_]);
                excess += point[s * stride_] - x;
            }
            if (excess == 0) return;
            const double* limit = excess > 0 ? low : high;
            size_t kept = 0;
            for (size_t s : movable_) {
                if (point[s * stride_] == limit[s * stride_]) left -= limit[s * stride_];
                else movable_[kept++] = s;
            }
            if (kept == movable_.size()) return;
            movable_.resize(kept);
        }
    }

private:
    const double* pace_;
    size_t stride_;
    std::vector<size_t> movable_;
};

}  // namespace pairwright
