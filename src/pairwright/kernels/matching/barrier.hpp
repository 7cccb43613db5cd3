// Shows why no matching covers all needed vertices, by Edmonds' search for augmenting paths (1965).
// A search that fails leaves a tree of inner vertices, the *barrier*, and outer vertices. Without the barrier the
// outer vertices fall into odd components, one more than the barrier has vertices, and each needs one of them.
// Time: O(m log n) for each search, and at most one search for each vertex.
// Requires: 0 <= u[e], v[e] < n and u[e] != v[e].
#pragma once
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "common/stop.hpp"

namespace pairwright {

class Barrier {
public:
    // What `run` says of a vertex that is not outer. An outer vertex gets a vertex that stands for its component.
    static constexpr int32_t APART = -1, INNER = -2;

    Barrier(size_t n, size_t m, const int32_t* u, const int32_t* v, const bool* needed)
        : needed_(needed),
          start_(n + 2, 0),
          next_(2 * m),
          mate_(n, -1),
          from_(n),
          base_(n),
          role_(n, FREE),
          mark_(n, 0) {
        for (size_t e = 0; e < m; ++e) {
            ++start_[u[e] + 2];
            ++start_[v[e] + 2];
        }
        std::partial_sum(start_.begin(), start_.end(), start_.begin());
        for (size_t e = 0; e < m; ++e) {
            next_[start_[u[e] + 1]++] = v[e];
            next_[start_[v[e] + 1]++] = u[e];
        }
        std::iota(base_.begin(), base_.end(), 0);
    }

    // Describes every failed tree if `whole`, else one small tree. All is APART if none fails or `stop` is reached.
    std::vector<int32_t> run(bool whole, const Stop& stop) {
        std::vector<int32_t> result(mate_.size(), APART), exposed, failed;
        for (int32_t root = 0; root < int32_t(mate_.size()); ++root) {
            if (!needed_[root] || mate_[root] >= 0) continue;
            if (stop.reached()) return result;
            if (search(root)) {
                clear(tree_);
            } else {  // no later path enters a failed tree, so it keeps its roles
                exposed.push_back(root);
                failed.insert(failed.end(), tree_.begin(), tree_.end());
            }
        }
        if (whole) return describe(failed);
        clear(failed);
        size_t smallest = SIZE_MAX;
        for (size_t k = 0; k < exposed.size() && k < TRIES && !stop.reached(); ++k) {
            search(exposed[k]);
            if (tree_.size() < smallest) {
                smallest = tree_.size();
                result = describe(tree_);
            }
            clear(tree_);
        }
        return result;
    }

private:
    enum Role : uint8_t { FREE, EVEN, ODD };
    static constexpr size_t TRIES = 32;

    int32_t base(int32_t a) {
        while (base_[a] != a) a = base_[a] = base_[base_[a]];
        return a;
    }

    void clear(const std::vector<int32_t>& vertices) {
        for (int32_t a : vertices) {
            role_[a] = FREE;
            base_[a] = a;
        }
    }

    std::vector<int32_t> describe(const std::vector<int32_t>& vertices) {
        std::vector<int32_t> result(mate_.size(), APART);
        for (int32_t a : vertices) result[a] = role_[a] == ODD ? INNER : base(a);
        return result;
    }

    // Covers `root` if that can be done without uncovering a needed vertex.
    bool search(int32_t root) {
        tree_.assign(1, root);
        queue_.assign(1, root);
        role_[root] = EVEN;
        for (size_t k = 0; k < queue_.size(); ++k) {
            int32_t a = queue_[k];
            if (!needed_[a]) {
                flip(std::exchange(mate_[a], -1));
                return true;
            }
            for (size_t arc = start_[a]; arc < start_[a + 1]; ++arc) {
                int32_t b = next_[arc];
                if (role_[b] == FREE) {
                    from_[b] = a;
                    if (mate_[b] < 0) {
                        flip(b);
                        return true;
                    }
                    role_[b] = ODD;
                    role_[mate_[b]] = EVEN;
                    tree_.insert(tree_.end(), {b, mate_[b]});
                    queue_.push_back(mate_[b]);
                } else if (role_[b] == EVEN && base(a) != base(b)) {
                    int32_t top = ancestor(a, b);
                    shrunk_.clear();
                    shrink(a, b, top);
                    shrink(b, a, top);
                    for (int32_t c : shrunk_) base_[c] = top;
                }
            }
        }
        return false;
    }

    // Swaps matched and unmatched edges on the way from `b` to the root.
    void flip(int32_t b) {
        while (b >= 0) {
            mate_[b] = from_[b];
            b = std::exchange(mate_[from_[b]], b);
        }
    }

    int32_t ancestor(int32_t a, int32_t b) {
        for (++marking_;; std::swap(a, b)) {
            if (a < 0) continue;
            a = base(a);
            if (mark_[a] == marking_) return a;
            mark_[a] = marking_;
            a = mate_[a] < 0 ? -1 : from_[mate_[a]];
        }
    }

    // Makes one side of an odd cycle outer, and leads its vertices to the root the other way round.
    void shrink(int32_t a, int32_t b, int32_t top) {
        for (; base(a) != top; a = from_[b]) {
            from_[a] = b;
            b = mate_[a];
            if (role_[b] == ODD) {
                role_[b] = EVEN;
                queue_.push_back(b);
            }
            shrunk_.insert(shrunk_.end(), {base(a), base(b)});
        }
    }

    const bool* needed_;
    std::vector<size_t> start_;
    std::vector<int32_t> next_, mate_, from_, base_, tree_, queue_, shrunk_;
    std::vector<Role> role_;
    std::vector<uint64_t> mark_;
    uint64_t marking_ = 0;
};

}  // namespace pairwright
