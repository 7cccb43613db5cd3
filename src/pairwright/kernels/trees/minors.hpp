// What is left of a two-stage spanning tree problem while k edges are still open to be taken now.
// Each scenario keeps only the minor of the graph on which the open edges make a difference: later edges
// that are in its best tree whatever is taken now are contracted, and those that never are, deleted.
// So a minor has at most k + 1 vertices and 2k edges, and nearly every operation takes O(k log k) per scenario.
#pragma once
#include <limits>
#include <numeric>

#include "trees/kruskal.hpp"

namespace pairwright {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

struct Ends {
    int32_t a, b;
};
struct Link {
    Ends ends;
    double gain;
};

// A spanning tree hung from a root. Vertex x reaches its parent by edge[x], and has a lower rank than it.
struct RootedTree {
    std::vector<int32_t> edge, parent, rank;

    // Peels the leaves: a vertex with one edge left knows it as the xor of those left.
    RootedTree(size_t n, const std::vector<Ends>& tree) : edge(n), parent(n), rank(n, int32_t(n)) {
        std::vector<int32_t> degree(n);
        for (size_t t = 0; t < tree.size(); ++t)
            for (int32_t x : {tree[t].a, tree[t].b}) {
                ++degree[x];
                edge[x] ^= int32_t(t);
            }
        int32_t peeled = 0;
        for (size_t start = 0; start < n; ++start)
            for (int32_t x = int32_t(start); degree[x] == 1; x = parent[x]) {
                parent[x] = tree[edge[x]].a ^ tree[edge[x]].b ^ x;
                degree[x] = 0;
                rank[x] = peeled++;
                --degree[parent[x]];
                edge[parent[x]] ^= edge[x];
            }
    }
};

// Invariant: `later` is a forest, heaviest first, and with `open` it connects all `n` vertices.
struct Minor {
    size_t n = 0;
    std::vector<Link> later;
    std::vector<Ends> open;

    // Takes the open edges with choice > 0, drops those with choice < 0, and writes what is left to `rest`.
    // Returns the gain of the later edges that this settles, or -infinity if no spanning tree remains.
    double decide(const int8_t* choice, Minor& rest) const {
        UnionFind settled(n);
        for (size_t e = 0; e < open.size(); ++e)
            if (choice[e] > 0 && !settled.join(open[e].a, open[e].b)) return -kInfinity;
        UnionFind reach = settled;
        for (size_t e = 0; e < open.size(); ++e)
            if (choice[e] == 0) reach.join(open[e].a, open[e].b);
        double gain = 0;
        for (const Link& link : later)
            if (reach.join(link.ends.a, link.ends.b)) {
                settled.join(link.ends.a, link.ends.b);
                gain += link.gain;
            }
        if (reach.sets() > 1) return -kInfinity;

        std::vector<int32_t> label = settled.labels();
        auto moved = [&](Ends ends) { return Ends{label[ends.a], label[ends.b]}; };
        rest.n = settled.sets();
        for (size_t e = 0; e < open.size(); ++e)
            if (choice[e] == 0) rest.open.push_back(moved(open[e]));
        for (const Link& link : later)
            if (settled.join(link.ends.a, link.ends.b)) rest.later.push_back({moved(link.ends), link.gain});
        return gain;
    }

    // Takes, in this order, each open edge that the scenario cannot do without beside those `taken`.
    void connect(const int32_t* order, bool* taken) const {
        UnionFind sets(n);
        for (const Link& link : later) sets.join(link.ends.a, link.ends.b);
        if (sets.sets() == 1) return;
        for (size_t e = 0; e < open.size(); ++e)
            if (taken[e]) sets.join(open[e].a, open[e].b);
        for (size_t k = 0; k < open.size(); ++k) taken[order[k]] |= sets.join(open[order[k]].a, open[order[k]].b);
    }

    // Joins in `parts` the open edges that share a cycle. Edges in different parts never affect each other.
    // It walks every cycle, which can take O(k^2). If stopped, `parts` is of no use.
    void entangle(UnionFind& parts, const Stop& stop) const {
        std::vector<Ends> tree, others;
        std::vector<int32_t> in_tree, outside;  // numbers in `blocks`: the open edges first, then the later ones
        UnionFind sets(n), blocks(open.size() + later.size());
        for (size_t e = 0; e < open.size() + later.size(); ++e) {
            Ends ends = e < open.size() ? open[e] : later[e - open.size()].ends;
            bool joins = sets.join(ends.a, ends.b);
            (joins ? tree : others).push_back(ends);
            (joins ? in_tree : outside).push_back(int32_t(e));
        }
        RootedTree rooted(n, tree);
        for (size_t k = 0; k < others.size(); ++k) {
            if (k % kCyclesAPoll == kCyclesAPoll - 1 && stop.reached()) return;
            for (auto [a, b] = others[k]; a != b; a = rooted.parent[a]) {
                if (rooted.rank[a] > rooted.rank[b]) std::swap(a, b);
                blocks.join(outside[k], in_tree[rooted.edge[a]]);
            }
        }
        std::vector<int32_t> first(open.size() + later.size(), -1);
        for (int32_t e = 0; e < int32_t(open.size()); ++e) {
            int32_t& known = first[blocks.find(e)];
            if (known < 0) known = e;
            parts.join(known, e);
        }
    }

    // Calls visit(ends, gain, e) for all edges, heaviest first, with open edge e worth share[e] and e = -1
    // for a later edge. Later edges win ties. `order` is scratch space that is best kept between calls.
    template <class Visit> void descend(const double* share, std::vector<Ranked>& order, Visit visit) const {
        if (order.empty())
            for (size_t e = 0; e < open.size(); ++e) order.push_back({0, int32_t(e)});
        for (Ranked& x : order) x.weight = share[x.edge];
        std::sort(order.begin(), order.end());
        auto link = later.begin();
        for (const Ranked& x : order) {
            for (; link != later.end() && link->gain >= x.weight; ++link) visit(link->ends, link->gain, -1);
            visit(open[x.edge], x.weight, x.edge);
        }
        for (; link != later.end(); ++link) visit(link->ends, link->gain, -1);
    }

    // Returns the gain of the best tree under `share`, and marks its open edges in `used`.
    double best_tree(const double* share, std::vector<Ranked>& order, uint8_t* used) const {
        UnionFind sets(n);
        double total = 0;
        descend(share, order, [&](Ends ends, double gain, int32_t e) {
            bool joins = sets.join(ends.a, ends.b);
            total += joins ? gain : 0.0;
            if (e >= 0) used[e] = joins;
        });
        return total;
    }

    // Writes, for each open edge, the share above which it is in the best tree while the others keep theirs:
    // the lightest edge on the tree's path between its ends, or, if it is in the tree, the heaviest edge that
    // could replace it (Tarjan, 1982). Shares may be infinite. A loop gets +infinity, a bridge -infinity.
    void thresholds(const double* share, double* threshold) const {
        // Sets joined by size and never compressed. Gains fall on the way up, so the last link on the way
        // from two vertices to their meeting point is the one that first connected them.
        std::vector<int32_t> up(n, -1), time(n, std::numeric_limits<int32_t>::max());
        std::vector<double> gain_at;
        std::vector<Ends> tree;
        std::vector<int32_t> open_edge;
        std::vector<Link> others;
        std::vector<Ranked> order;
        descend(share, order, [&](Ends ends, double gain, int32_t e) {
            int32_t a = ends.a, b = ends.b, last = -1;
            while (a != b && (up[a] >= 0 || up[b] >= 0)) {
                if (time[a] > time[b]) std::swap(a, b);
                last = time[a];
                a = up[a];
            }
            if (a == b) {
                if (e >= 0) threshold[e] = last < 0 ? kInfinity : gain_at[last];
                others.push_back({ends, gain});
                return;
            }
            if (up[a] > up[b]) std::swap(a, b);
            up[a] += up[b];
            up[b] = a;
            time[b] = int32_t(tree.size());
            gain_at.push_back(gain);
            tree.push_back(ends);
            open_edge.push_back(e);
            if (e >= 0) threshold[e] = -kInfinity;
        });
        replacements(tree, open_edge, others, threshold);
    }

private:
    static constexpr size_t kCyclesAPoll = 64;

    // Gives each open tree edge the gain of the first of `others` whose cycle holds it.
    void replacements(const std::vector<Ends>& tree, const std::vector<int32_t>& open_edge,
                      const std::vector<Link>& others, double* out) const {
        RootedTree rooted(n, tree);
        // top[x] leads to the lowest ancestor of x whose edge to its parent has no replacement yet.
        std::vector<int32_t> top(n);
        std::iota(top.begin(), top.end(), 0);
        auto climb = [&](int32_t x) {
            while (top[x] != x) x = top[x] = top[top[x]];
            return x;
        };
        for (const Link& link : others)
            for (int32_t a = climb(link.ends.a), b = climb(link.ends.b); a != b; a = climb(a)) {
                if (rooted.rank[a] > rooted.rank[b]) std::swap(a, b);
                if (int32_t e = open_edge[rooted.edge[a]]; e >= 0) out[e] = link.gain;
                top[a] = rooted.parent[a];
            }
    }
};

}  // namespace pairwright
