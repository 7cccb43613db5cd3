// The best first stage of a two-stage matching on a path (Escoffier et al., 2010, section 4.1).
// Edge e joins vertices e and e + 1. It gains now[e] now, and later[e * r + s] in scenario s, with the
// probability folded in. A later gain is at least 0; an edge that cannot be taken now has -infinity.
// A run is a stretch of vertices since the last edge taken now, on which every scenario has its own best
// matching. Runs grow a vertex at a time, and one that can never overtake the best is dropped.
// Time: O(r m^2) at worst, and near O(r m) when weights vary. Memory: O(r m).
#pragma once
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

#include "common/stop.hpp"

namespace pairwright {

struct ChainRun {
    int32_t last_now;               // the edge taken now just before the run, or -1
    double with_end, without_end;   // the best gain so far, with and without the run's last vertex
    std::vector<double> end_worth;  // what the last vertex adds in each scenario

    void grow(const double* later) {
        without_end = with_end;
        for (size_t s = 0; s < end_worth.size(); ++s) with_end += end_worth[s] = std::max(0.0, later[s] - end_worth[s]);
    }
    // A free last vertex can gain a scenario no more than its worth to the other run.
    bool can_overtake(const ChainRun& other) const {
        double most = with_end;
        for (size_t s = 0; s < end_worth.size(); ++s) most += std::max(0.0, other.end_worth[s] - end_worth[s]);
        return most > other.with_end;
    }
};

// Returns the edges to take now, or nothing if stopped.
inline std::optional<std::vector<int32_t>> best_chain(size_t m, size_t r, const double* now, const double* later,
                                                      const Stop& stop) {
    auto by_gain = [](const ChainRun& a, const ChainRun& b) { return a.with_end < b.with_end; };
    std::vector<ChainRun> runs{{-1, 0, 0, std::vector<double>(r)}};
    std::vector<int32_t> previous(m);  // the edge taken now before e, if e is
    size_t work = 0;
    for (size_t e = 0; e < m; ++e) {
        if ((work += r * runs.size()) > 1000000 && (work = 0, stop.reached())) return std::nullopt;
        const ChainRun& before =
            *std::max_element(runs.begin(), runs.end(), [](auto& a, auto& b) { return a.without_end < b.without_end; });
        previous[e] = before.last_now;
        double taken = before.without_end + now[e];
        for (ChainRun& run : runs) run.grow(later + e * r);
        // The new run's last vertex is used up: its worth cancels the next edge in every scenario.
        ChainRun fresh{int32_t(e), taken, -HUGE_VAL, std::vector<double>(r)};
        if (e + 1 < m) fresh.end_worth.assign(later + (e + 1) * r, later + (e + 2) * r);
        std::iter_swap(runs.begin(), std::max_element(runs.begin(), runs.end(), by_gain));
        auto beaten = [&](const ChainRun& run) { return !run.can_overtake(runs[0]); };
        runs.erase(std::remove_if(runs.begin() + 1, runs.end(), beaten), runs.end());
        if (taken > runs[0].with_end) runs.push_back(std::move(fresh));
    }
    std::vector<int32_t> chosen;
    for (int32_t e = std::max_element(runs.begin(), runs.end(), by_gain)->last_now; e >= 0; e = previous[e])
        chosen.push_back(e);
    return chosen;
}

}  // namespace pairwright
