// A view of a 0/1 program, max gain.x with lo <= Ax <= hi, and the passes that visit each column once.
// Requires: column j has ones in rows row[start[j]] to row[start[j + 1] - 1], each at most once.
#pragma once
#include <cstdint>
#include <vector>

namespace pairwright {

struct Columns {
    size_t count, rows;
    const double* gain;
    const int64_t* start;
    const int32_t* row;
    const double *lo, *hi;

    struct Span {
        const int32_t *first, *last;
        const int32_t* begin() const { return first; }
        const int32_t* end() const { return last; }
    };
    Span operator[](size_t j) const { return {row + start[j], row + start[j + 1]}; }
};

// Each column's cost less the prices of its rows.
inline std::vector<double> reduced_cost(const Columns& program, const double* price) {
    std::vector<double> left(program.count);
    for (size_t j = 0; j < program.count; ++j) {
        double paid = 0;
        for (int32_t i : program[j]) paid += price[i];
        left[j] = program.gain[j] - paid;
    }
    return left;
}

// Takes each column of `order` that is not yet taken and still fits under every maximum.
inline std::vector<int64_t> greedy(const Columns& program, const int64_t* order, size_t length) {
    std::vector<double> room(program.hi, program.hi + program.rows);
    std::vector<bool> taken(program.count, false);
    std::vector<int64_t> chosen;
    for (size_t k = 0; k < length; ++k) {
        bool fits = !taken[order[k]];
        for (int32_t i : program[order[k]]) fits &= room[i] >= 1;
        if (!fits) continue;
        for (int32_t i : program[order[k]]) room[i] -= 1;
        taken[order[k]] = true;
        chosen.push_back(order[k]);
    }
    return chosen;
}

}  // namespace pairwright
