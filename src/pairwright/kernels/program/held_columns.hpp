// A program as Python hands it over, for the bindings that work on one.
#pragma once
#include "common/binding.hpp"
#include "program/decomposition.hpp"
#include "program/energy.hpp"

namespace pairwright {

using Doubles = Array<const double>;
using Int32s = Array<const int32_t>;
using Int64s = Array<const int64_t>;

template <class Indices> bool within(const Indices& indices, size_t count) {
    const auto* first = indices.data();
    return std::all_of(first, first + indices.size(), [&](auto k) { return size_t(k) < count; });
}

// Runs `work` without the GIL and hands the vector it returns to NumPy.
template <class Work> auto unlocked(Work work) {
    decltype(work()) result;
    {
        nb::gil_scoped_release released;
        result = work();
    }
    return to_numpy(std::move(result));
}

// Keeps a program's arrays alive for as long as its view is in use. Without penalties, its rows only count.
struct HeldColumns {
    HeldColumns(Doubles gain, Int64s start, Int32s row, Doubles lo, Doubles hi, Doubles amount, Doubles penalty,
                Doubles typical)
        : view{gain.size(), lo.size(), gain.data(),   start.data(),   row.data(),
               lo.data(),   hi.data(), amount.data(), penalty.data(), typical.data()},
          weighted(penalty.size() > 0),
          arrays{gain, start, row, lo, hi, amount, penalty, typical} {
        require(start.size() == gain.size() + 1 && size_t(start(gain.size())) == row.size() && hi.size() == lo.size() &&
                    within(row, lo.size()),
                "Columns: the arrays do not fit together");
        require(
            !weighted || (amount.size() == row.size() && penalty.size() == lo.size() && typical.size() == lo.size()),
            "Columns: expected an amount for each entry, and a penalty and typical amount for each row");
    }
    template <class Work> auto visit(Work work) const {
        return weighted ? work(Columns<true>{view}) : work(Columns<false>{view});
    }
    // Runs a local search from `start`, and returns its result.
    template <class Work> auto search(Doubles price, Int64s start, Work work) const {
        require(price.size() == view.rows && within(start, view.count), "search: the arrays do not fit the program");
        return unlocked([&] {
            return visit([&](const auto& program) {
                Energy state(program, price.data(), start.data(), start.size());
                work(state);
                return state.result();
            });
        });
    }
    Decomposition decomposition(Int64s kept, const double* price, size_t prices) const {
        require(weighted && within(kept, view.rows) && prices == view.rows, "the kept rows or prices do not fit");
        return {Columns<true>{view}, kept.data(), kept.size(), price};
    }
    ProgramArrays view;
    bool weighted;
    std::tuple<Doubles, Int64s, Int32s, Doubles, Doubles, Doubles, Doubles, Doubles> arrays;
};

}  // namespace pairwright
