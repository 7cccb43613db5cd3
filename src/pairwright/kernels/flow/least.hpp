// The least of a long row of numbers. It is sought in blocks and lanes, which compilers turn into vector code.
#pragma once
#include <algorithm>
#include <cmath>
#include <cstddef>

namespace pairwright {

struct Least {
    size_t at = 0;
    double first = HUGE_VAL, second = HUGE_VAL;

    void add(size_t position, double value) {
        second = std::min(second, std::max(first, value));
        if (value >= first) return;
        at = position;
        first = value;
    }
};

inline Least least_of(const double* values, size_t count) {
    constexpr size_t block = 64, lanes = 8;
    Least blocks, least;
    size_t start = 0;
    for (; start + block <= count; start += block) {
        double lane[lanes];
        for (size_t k = 0; k < lanes; ++k) {
            lane[k] = values[start + k];
            for (size_t j = lanes; j < block; j += lanes) lane[k] = std::min(lane[k], values[start + j + k]);
        }
        blocks.add(start, *std::min_element(lane, lane + lanes));
    }
    if (start > 0)
        for (size_t j = blocks.at; j < blocks.at + block; ++j) least.add(j, values[j]);
    for (; start < count; ++start) least.add(start, values[start]);
    least.second = std::min(least.second, blocks.second);
    return least;
}

}  // namespace pairwright
