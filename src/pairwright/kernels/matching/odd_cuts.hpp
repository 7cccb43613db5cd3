// Finds odd vertex sets S that hold more than (|S| - 1) / 2 of a fractional matching x (Padberg and Rao, 1982).
// Join each vertex to a root with the capacity that x leaves unused there. The cut around S is then
// |S| - 2 x(edges inside S), so S is violated when its cut is below 1, and if any odd set is, so is one that
// hangs from an edge of a Gomory-Hu tree. The tree is grown by Gusfield's method (1990). Only cuts below 1
// matter, so a flow ends when it reaches 1, and its source is merged into its sink: later flows stay local.
// Time: at most one maximum flow for each vertex, inside its component.
// Requires: 0 <= u[e], v[e] < n; x >= 0 sums to at most 1 at each vertex.
#pragma once
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <vector>

#include "common/stop.hpp"

namespace pairwright {

// Set k is members[start[k]] up to members[start[k + 1]].
struct VertexSets {
    std::vector<int64_t> start{0};
    std::vector<int32_t> members;
};

class OddCuts {
public:
    OddCuts(size_t n, size_t m, const int32_t* u, const int32_t* v, const double* x)
        : arcs_(n + 1),
          unused_(n, ONE),
          root_(int32_t(n)),
          parent_(n + 1, -1),
          merged_(n + 1),
          via_(n + 1),
          seen_(n + 1, 0),
          children_(n + 1) {
        std::iota(merged_.begin(), merged_.end(), 0);
        for (size_t e = 0; e < m; ++e) {
            int64_t capacity = std::llround(x[e] * ONE);
            join(u[e], v[e], capacity);
            unused_[u[e]] -= capacity;
            unused_[v[e]] -= capacity;
        }
    }

    // The list is incomplete if `stop` is reached, or if it grows long: nested sets can hold n^2 / 4 members.
    VertexSets violated(const Stop& stop) {
        VertexSets sets;
        for (int32_t first = 0; first < root_; ++first) {
            if (parent_[first] >= 0 || arcs_[first].empty()) continue;
            std::vector<int32_t> part = component(first);
            arcs_[root_].clear();  // the root serves one component at a time
            for (int32_t a : part)
                if (unused_[a] > 0) join(a, root_, unused_[a]);
            for (int32_t a : part) {
                place(a, stop);
                if (stop.reached()) return sets;
            }
            collect(part, sets, stop);
        }
        return sets;
    }

private:
    static constexpr int64_t ONE = 1'000'000'000, ENOUGH = ONE - ONE / 1'000'000;
    static constexpr size_t MOST_MEMBERS = 1 << 21;  // 8 MiB here, and several times that as rows

    void join(int32_t a, int32_t b, int64_t capacity) {
        arcs_[a].push_back(head_.size());
        arcs_[b].push_back(head_.size() + 1);
        head_.insert(head_.end(), {b, a});
        room_.insert(room_.end(), {capacity, capacity});
    }

    // Lists a component from near to far, and hangs all of it from the root.
    std::vector<int32_t> component(int32_t first) {
        std::vector<int32_t> part{first};
        parent_[first] = root_;
        for (size_t k = 0; k < part.size(); ++k)
            for (size_t arc : arcs_[part[k]])
                if (parent_[head_[arc]] < 0) {
                    parent_[head_[arc]] = root_;
                    part.push_back(head_[arc]);
                }
        return part;
    }

    // Returns the nearest vertex merged into `sink` that `source` can still send flow to. If there is none,
    // returns -1 and leaves the source's side of a minimum cut in `reached_`.
    int32_t search(int32_t source, int32_t sink) {
        reached_.assign(1, source);
        seen_[source] = ++search_;
        for (size_t k = 0; k < reached_.size(); ++k)
            for (size_t arc : arcs_[reached_[k]]) {
                int32_t next = head_[arc];
                if (room_[arc] == 0 || seen_[next] == search_) continue;
                seen_[next] = search_;
                via_[next] = arc;
                if (merged_[next] == sink) return next;
                reached_.push_back(next);
            }
        return -1;
    }

    // Whether a cut below 1 parts `source` from `sink`.
    bool separable(int32_t source, int32_t sink, const Stop& stop) {
        std::vector<size_t> used;
        int64_t flow = 0;
        for (int32_t end; flow < ENOUGH && (end = search(source, sink)) >= 0;) {
            int64_t push = ONE;
            for (int32_t a = end; a != source; a = head_[via_[a] ^ 1]) push = std::min(push, room_[via_[a]]);
            for (int32_t a = end; a != source; a = head_[via_[a] ^ 1]) {
                room_[via_[a]] -= push;
                room_[via_[a] ^ 1] += push;
                used.push_back(via_[a]);
            }
            flow += push;
            if (stop.reached()) return false;
        }
        for (size_t arc : used) room_[arc] = room_[arc ^ 1] = (room_[arc] + room_[arc ^ 1]) / 2;
        return flow < ENOUGH;
    }

    // Gives `source` its place in the tree. A merged vertex is a leaf of the vertex it was merged into.
    void place(int32_t source, const Stop& stop) {
        int32_t sink = parent_[source];
        if (!separable(source, sink, stop)) {
            merged_[source] = sink;
            return;
        }
        for (int32_t a : reached_)
            if (a != source && parent_[a] == sink) parent_[a] = source;
        if (sink != root_ && seen_[parent_[sink]] == search_) {
            parent_[source] = parent_[sink];
            parent_[sink] = source;
        }
    }

    // Every vertex that was not merged has a cut below 1 around its subtree.
    void collect(const std::vector<int32_t>& part, VertexSets& sets, const Stop& stop) {
        children_[root_].clear();
        for (int32_t a : part) children_[parent_[a]].push_back(a);
        std::vector<int32_t> subtree;
        for (int32_t top : part) {
            if (merged_[top] != top) continue;
            if (sets.members.size() > MOST_MEMBERS || stop.reached()) return;
            subtree.assign(1, top);
            for (size_t k = 0; k < subtree.size(); ++k) {
                const auto& below = children_[subtree[k]];
                subtree.insert(subtree.end(), below.begin(), below.end());
            }
            if (subtree.size() < 3 || subtree.size() % 2 == 0) continue;
            sets.members.insert(sets.members.end(), subtree.begin(), subtree.end());
            sets.start.push_back(int64_t(sets.members.size()));
        }
    }

    std::vector<std::vector<size_t>> arcs_;  // arc ^ 1 is the reverse of arc
    std::vector<int32_t> head_;
    std::vector<int64_t> room_, unused_;  // between flows, an arc's room is its capacity
    int32_t root_;
    std::vector<int32_t> parent_, merged_, reached_;
    std::vector<size_t> via_;
    std::vector<uint64_t> seen_;  // the last search that reached each vertex
    uint64_t search_ = 0;
    std::vector<std::vector<int32_t>> children_;
};

}  // namespace pairwright
