// Maximum-weight matching by column generation: solve on a few promising edges a vertex, price every edge
// against the duals, admit the best of those that the duals miss, and solve again from where it stood.
// Edge e weighs 2 * (ceil(gain[e] * scale) + bonus[u] + bonus[v]). Rounding up keeps the duals a bound.
// Requires: finite gains, and weights of at most 2^59.
#pragma once
#include <algorithm>
#include <cstdint>
#include <vector>

#include "common/nested_sets.hpp"
#include "matching/blossom.hpp"

namespace pairwright {

class PricedMatching {
public:
    struct Input {
        int32_t n;
        size_t m;
        const int32_t *u, *v;
        const double* gain;
        const int64_t* bonus;
        double scale;
    };

    explicit PricedMatching(Input input) : in_(input), in_core_(input.m, false) {}

    Blossom blossom;
    std::vector<int32_t> core;  // the input edge behind each of the blossom's

    // Starts from these edges, a matching, and from blossom.dual if it is set. Returns false if stopped.
    // Either way the duals are feasible for every edge.
    bool solve(const std::vector<int32_t>& start, const Stop& stop) {
        blossom.matched.assign(in_.n, -1);
        blossom.home.assign(in_.n, -1);
        for (int32_t e : start) {
            blossom.matched[in_.u[e]] = blossom.matched[in_.v[e]] = int32_t(core.size());
            admit(e);
        }
        if (in_.m < size_t(in_.n) * first_width) {
            for (size_t e = 0; e < in_.m; ++e) admit(e);
            return blossom.solve(in_.n, edges_, stop);
        }
        size_t width = first_width;
        for (admit_best(width, true);; width = std::min<size_t>(2 * width, 64)) {
            const bool optimal = blossom.solve(in_.n, edges_, stop);
            if (!optimal || stop.reached()) return !raise_duals() && optimal;
            if (!admit_best(width, false)) return true;
            const NestedSets<int64_t> sets = odd_sets();  // a new solve starts without odd sets
            for (int32_t v = 0; v < in_.n; ++v) blossom.dual[v] += sets.shared(blossom.home[v], blossom.home[v]) / 2;
            blossom.set_parent.clear();
            blossom.set_dual.clear();
        }
    }

private:
    static constexpr size_t first_width = 7;  // edges a vertex in the first core; a sparser graph is taken whole

    int64_t rounded(size_t e) const {
        const double scaled = std::max(in_.gain[e] * in_.scale, -0x1p60);
        const int64_t whole = int64_t(scaled);
        return 2 * (whole + (double(whole) < scaled));
    }
    int64_t weight(size_t e) const { return rounded(e) + 2 * (in_.bonus[in_.u[e]] + in_.bonus[in_.v[e]]); }
    NestedSets<int64_t> odd_sets() const {
        return {blossom.set_dual.size(), blossom.set_parent.data(), blossom.set_dual.data()};
    }
    void admit(size_t e) {
        if (in_core_[e]) return;
        in_core_[e] = true;
        core.push_back(int32_t(e));
        edges_.push_back({in_.u[e], in_.v[e], weight(e)});
    }

    // Admits at each vertex the `width` edges that exceed their duals most, or at `first` come closest to it.
    // Returns whether there were any. A hash breaks ties, or every vertex would pick the same partners.
    bool admit_best(size_t width, bool first) {
        struct Pick {
            int64_t key;
            int32_t edge;
        };
        struct End {
            int64_t price, cutoff;
        };
        const int64_t none = first ? INT64_MIN : 0;
        std::vector<Pick> picks(in_.n * width, {none, -1});  // for each vertex, best first
        std::vector<End> ends(in_.n);
        for (int32_t v = 0; v < in_.n; ++v)
            ends[v] = {(blossom.dual.empty() ? 0 : blossom.dual[v]) - 2 * in_.bonus[v], none};
        const NestedSets<int64_t> sets = odd_sets();
        for (size_t e = 0; e < in_.m; ++e) {
            const int32_t u = in_.u[e], v = in_.v[e];
            int64_t excess = rounded(e) - ends[u].price - ends[v].price;
            const int64_t tie = (uint32_t(e) * 2654435761u ^ uint32_t(e >> 11) * 2246822519u) >> 12;
            if (excess <= none || excess + tie <= std::min(ends[u].cutoff, ends[v].cutoff)) continue;
            if (!first && (excess -= sets.shared(blossom.home[u], blossom.home[v])) <= 0) continue;
            for (int32_t end : {u, v}) {
                if (excess + tie <= ends[end].cutoff) continue;
                Pick* best = &picks[end * width];
                size_t at = width - 1;
                for (; at > 0 && best[at - 1].key < excess + tie; --at) best[at] = best[at - 1];
                best[at] = {excess + tie, int32_t(e)};
                ends[end].cutoff = best[width - 1].key;
            }
        }
        const size_t before = core.size();
        for (const Pick& pick : picks)
            if (pick.edge >= 0) admit(pick.edge);
        return core.size() > before;
    }

    // Makes the duals feasible for every edge; returns whether any had to rise.
    bool raise_duals() {
        const NestedSets<int64_t> sets = odd_sets();
        bool raised = false;
        for (size_t e = 0; e < in_.m; ++e) {
            const int32_t u = in_.u[e], v = in_.v[e];
            int64_t excess = weight(e) - blossom.dual[u] - blossom.dual[v];
            if (excess <= 0 || (excess -= sets.shared(blossom.home[u], blossom.home[v])) <= 0) continue;
            blossom.dual[u] += excess / 2;
            blossom.dual[v] += excess - excess / 2;
            raised = true;
        }
        return raised;
    }

    Input in_;
    std::vector<bool> in_core_;
    std::vector<Blossom::Edge> edges_;
};

}  // namespace pairwright
