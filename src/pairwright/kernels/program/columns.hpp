// A view of a 0/1 program, max gain.x with lo <= Ax <= hi, and the passes that visit each column once.
// Column j has the entries start[j] to start[j + 1] - 1, at most one in each row.
// Unless Weighted, every amount is 1 and every row is hard, which makes for tighter loops.
#pragma once
#include <cstdint>
#include <limits>
#include <type_traits>
#include <vector>

namespace pairwright {

struct ProgramArrays {
    size_t count, rows;
    const double* gain;
    const int64_t* start;
    const int32_t* row;
    const double *lo, *hi;
    const double* amount;             // of each entry
    const double *penalty, *typical;  // of each row: what a unit past its limits costs, and the size of its amounts
};

template <bool Weighted> struct Columns : ProgramArrays {
    using Amount = std::conditional_t<Weighted, double, int32_t>;
    struct Entry {
        int32_t row;
        Amount amount;
    };
    struct Cursor {
        const int32_t* row;
        const double* amount;
        int64_t at;
        Entry operator*() const {
            if constexpr (Weighted) return {row[at], amount[at]};
            else return {row[at], 1};
        }
        void operator++() { ++at; }
        bool operator!=(int64_t end) const { return at != end; }
    };
    struct Span {
        Cursor first;
        int64_t last;
        Cursor begin() const { return first; }
        int64_t end() const { return last; }
    };
    Span operator[](size_t j) const { return {{row, amount, start[j]}, start[j + 1]}; }
    bool is_hard(size_t i) const { return !Weighted || penalty[i] == std::numeric_limits<double>::infinity(); }
};

// Each column's gain less what it pays to its rows.
template <bool Weighted> std::vector<double> reduced_cost(const Columns<Weighted>& program, const double* price) {
    std::vector<double> left(program.count);
    for (size_t j = 0; j < program.count; ++j) {
        double paid = 0;
        for (auto [i, amount] : program[j]) paid += amount * price[i];
        left[j] = program.gain[j] - paid;
    }
    return left;
}

// Takes each column of `order` that is not yet taken and still fits under every maximum.
template <bool Weighted>
std::vector<int64_t> greedy(const Columns<Weighted>& program, const int64_t* order, size_t length) {
    std::vector<double> room(program.hi, program.hi + program.rows);
    std::vector<bool> taken(program.count, false);
    std::vector<int64_t> chosen;
    for (size_t k = 0; k < length; ++k) {
        bool fits = !taken[order[k]];
        for (auto [i, amount] : program[order[k]]) fits &= room[i] >= amount;
        if (!fits) continue;
        for (auto [i, amount] : program[order[k]]) room[i] -= amount;
        taken[order[k]] = true;
        chosen.push_back(order[k]);
    }
    return chosen;
}

}  // namespace pairwright
