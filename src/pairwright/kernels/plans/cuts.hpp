// Odd-set rows for the lanes of a two-stage matching: an odd set B holds at most (|B| - 1) / 2 edges of the
// first stage and one scenario together. They are sought among the components that arise as edges are joined
// in falling order of use, which finds every odd cycle of halves but not every violated set.
// Nested sets could hold O(n m) edges in each lane, so the rows together get no more than a few for each cell.
#pragma once
#include <memory>

#include "plans/stages.hpp"

namespace pairwright {

struct Use {
    size_t cell;
    double x;
};

// The row covers its edges in `lane` and in the first stage, which may be the same.
struct OddCut {
    size_t lane;
    std::shared_ptr<const std::vector<int32_t>> edges;
    double limit, pace, price;
};

class OddCutFinder {
public:
    explicit OddCutFinder(const Lanes& lanes) : lanes_(lanes), parts_(lanes.n), inside_(lanes.n) {}

    // Adds the violated rows that `cuts` lacks, and returns whether there were any. `used` is in order of cells.
    bool extend(std::vector<OddCut>& cuts, const std::vector<Use>& used, const Stop& stop) {
        const size_t before = cuts.size(), width = lanes_.width;
        for (const OddCut& cut : cuts) entries_ += cut.edges->size();
        std::vector<std::vector<Use>> by_lane(width);
        for (const Use& use : used)
            if (kNoise < use.x && use.x < 1 - kNoise) by_lane[use.cell % width].push_back(use);
        for (size_t s = 0; s < width && !stop.reached(); ++s) {
            if (s + 1 < width) by_lane[s].insert(by_lane[s].end(), by_lane.back().begin(), by_lane.back().end());
            search(s, by_lane[s], cuts, stop);
            by_lane[s] = std::vector<Use>();
        }
        return cuts.size() > before;
    }

private:
    static constexpr double kNoise = 0.02, kViolation = 0.08;
    static constexpr size_t kEntriesACell = 16;
    // A component, at its root. `next` links all its vertices in a ring, and `own` is the use in the lane itself.
    struct Part {
        int32_t parent, next, size;
        double use, own;
    };

    int32_t root(int32_t v) {
        while (parts_[v].parent != v) v = parts_[v].parent = parts_[parts_[v].parent].parent;
        return v;
    }

    void search(size_t lane, std::vector<Use>& uses, std::vector<OddCut>& cuts, const Stop& stop) {
        std::stable_sort(uses.begin(), uses.end(), [](Use a, Use b) { return a.x > b.x; });
        for (int32_t v = 0; v < int32_t(lanes_.n); ++v) parts_[v] = {v, v, 1, 0, 0};
        for (const Use& use : uses) {
            const size_t e = use.cell / lanes_.width;
            const int32_t a = root(lanes_.u[e]), b = root(lanes_.v[e]);
            Part &part = parts_[a], &other = parts_[b];
            if (a != b) {
                other.parent = a;
                std::swap(part.next, other.next);
                part.size += other.size;
                part.use += other.use;
                part.own += other.own;
            }
            part.use += use.x;
            part.own += use.cell % lanes_.width == lane ? use.x : 0;
            if (part.size % 2 == 0 || part.own <= 0 || part.use <= part.size / 2 + kViolation) continue;
            if (entries_ > kEntriesACell * lanes_.gain.size() || stop.reached()) return;
            add(lane, a, cuts);
        }
    }

    void add(size_t lane, int32_t start, std::vector<OddCut>& cuts) {
        const int32_t size = parts_[start].size;
        std::vector<int32_t> members{start}, edges;
        while (int32_t(members.size()) < size) members.push_back(parts_[members.back()].next);
        std::sort(members.begin(), members.end());
        double pace = 0;
        for (int32_t v : members) {
            for (size_t k = lanes_.first[v]; k < lanes_.first[v + 1]; ++k)
                if (inside_[lanes_.arcs[k].to]) edges.push_back(lanes_.arcs[k].edge);
            inside_[v] = true;
            pace += lanes_.pace[v * lanes_.width + lane];
        }
        for (int32_t v : members) inside_[v] = false;
        for (const OddCut& cut : cuts)
            if (cut.lane == lane && *cut.edges == edges) return;
        entries_ += edges.size();
        const double limit = size / 2;
        pace /= 2 * size * std::sqrt(limit);
        cuts.push_back({lane, std::make_shared<std::vector<int32_t>>(std::move(edges)), limit, pace, 0});
    }

    const Lanes& lanes_;
    std::vector<Part> parts_;
    std::vector<char> inside_;
    size_t entries_ = 0;  // the edges of all rows
};

}  // namespace pairwright
