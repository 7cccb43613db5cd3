// Maximum-weight matching in a general graph: Edmonds' (1965) primal-dual method, with all alternating trees
// growing at once and only the trees of an augmentation torn down.
//
//   primal: max sum w(e) x(e)   with x(edges at v) <= 1 and x(edges inside B) <= (|B| - 1) / 2 for odd B
//   dual:   min sum y(v) + sum z(B) (|B| - 1) / 2   with y(u) + y(v) + z(sets around both) >= w(uv), y, z >= 0
//
// Requires: even weights of at most 2^59, and no loops. All arithmetic is exact, and nothing recurses.
// Invariant: the duals are feasible; matched edges, tree edges and blossom cycles have no slack; a free vertex
// is the base of a tree's root or has y = 0. With no tree left, the matching is optimal.
// Duals move with a clock: y falls by 1 a tick in outer nodes and rises in inner ones. For every edge that is
// losing slack, one end has an appointment no later than the tick at which the slack runs out.
#pragma once
#include <cstdint>
#include <utility>
#include <vector>

#include "common/radix_heap.hpp"
#include "common/stop.hpp"

namespace pairwright {

class Blossom {
public:
    struct Edge {
        int32_t u, v;
        int64_t weight;
    };

    // The answer. `dual` and `matched` are also the next solve's starting point, unless they are empty.
    std::vector<int64_t> dual;
    std::vector<int32_t> matched;  // the edge at each vertex, or -1
    // The odd sets with z > 0, parents first; home[v] is the smallest around v, or -1.
    std::vector<int32_t> home, set_parent;
    std::vector<int64_t> set_dual;

    // Returns false if stopped; the matching and the duals are then feasible but not optimal.
    bool solve(int32_t n, const std::vector<Edge>& edges, const Stop& stop) {
        n_ = n;
        link_arcs(edges);
        start(edges);
        bool stopped = false;
        for (size_t events = 1; trees_ > 0 && !stopped; ++events) {
            const int32_t item = heap_.next();
            if (item < n_) visit(item);
            else if (is_inner_blossom(item)) visit_blossom(item);
            stopped = events % 1024 == 0 && stop.reached();
        }
        const bool optimal = trees_ == 0;
        finish();
        return optimal;
    }

private:
    enum Rate : int32_t { outer = -1, idle = 0, inner = 1 };
    struct Arc {
        int64_t weight;
        int32_t to, edge;
    };
    struct Link {
        int32_t from, to, edge;
        Link reversed() const { return {to, from, edge}; }
    };
    // The vertices of a top-level node share a leader. A leader's dual is y + rate * now; any other vertex
    // holds its difference from the leader's. Merging keeps the largest child's leader.
    struct Vertex {
        int64_t y;
        int32_t leader;
        Rate rate;
    };
    // A vertex (below n) or a blossom. `mate` is kept for top-level nodes alone: from the base, to -1 if free.
    // `entry` leads from an inner node to its parent in the tree. Its vertices are `size` steps of next_.
    struct Node {
        Link mate, entry;
        int32_t tree, leader, first, last, size;
    };
    // links[i] leads from children[i] to the child after it. Its dual is z - 2 * rate * now.
    struct Cycle {
        std::vector<int32_t> children;
        std::vector<Link> links;
        int64_t z;
    };
    struct Member {
        int32_t vertex, next;
    };

    int64_t now() const { return heap_.now(); }
    int32_t top(int32_t v) const { return top_[vertex_[v].leader]; }
    Rate rate(int32_t node) const { return vertex_[node_[node].leader].rate; }
    Cycle& cycle(int32_t node) { return cycle_[node - n_]; }
    bool is_inner_blossom(int32_t node) const { return top(node_[node].leader) == node && rate(node) == inner; }
    int64_t y(int32_t v) const {
        const Vertex &own = vertex_[v], &leader = vertex_[own.leader];
        return (own.leader == v ? 0 : own.y) + leader.y + leader.rate * now();
    }
    template <class Work> void each_vertex(int32_t node, Work work) {
        for (int32_t v = node_[node].first, left = node_[node].size; left > 0; --left, v = next_[v]) work(v);
    }

    void link_arcs(const std::vector<Edge>& edges) {
        first_arc_.assign(size_t(n_) + 2, 0);
        for (const Edge& e : edges)
            if (e.weight > 0) {
                ++first_arc_[e.u + 2];
                ++first_arc_[e.v + 2];
            }
        for (int32_t v = 0; v < n_; ++v) first_arc_[v + 2] += first_arc_[v + 1];
        arcs_.resize(first_arc_[n_ + 1]);
        for (int32_t k = 0; k < int32_t(edges.size()); ++k) {
            const Edge& e = edges[k];
            if (e.weight <= 0) continue;
            arcs_[first_arc_[e.u + 1]++] = {e.weight, e.v, k};
            arcs_[first_arc_[e.v + 1]++] = {e.weight, e.u, k};
        }
    }

    // Makes the given duals feasible, keeps the matched edges that stay tight, and plants the trees.
    void start(const std::vector<Edge>& edges) {
        if (dual.empty()) {
            dual.assign(n_, 0);
            for (int32_t v = 0; v < n_; ++v)
                for (size_t a = first_arc_[v]; a < first_arc_[v + 1]; ++a)
                    dual[v] = std::max(dual[v], arcs_[a].weight / 2);
        }
        matched.resize(n_, -1);
        auto other = [&](int32_t v) { return edges[matched[v]].u ^ edges[matched[v]].v ^ v; };
        auto unmatch = [&](int32_t v) {
            matched[other(v)] = -1;
            matched[v] = -1;
        };
        auto least_dual = [&](int32_t v) {
            int64_t least = 0;
            for (size_t a = first_arc_[v]; a < first_arc_[v + 1]; ++a)
                least = std::max(least, arcs_[a].weight - dual[arcs_[a].to]);
            return least;
        };
        for (int32_t v = 0; v < n_; ++v) {
            if (matched[v] < 0 || other(v) < v) continue;
            const int64_t weight = edges[matched[v]].weight;
            if (weight <= 0) {
                unmatch(v);
                continue;
            }
            dual[v] = std::clamp<int64_t>((weight + dual[v] - dual[other(v)]) / 2, 0, weight);
            dual[other(v)] = weight - dual[v];
        }
        for (int32_t v = 0; v < n_; ++v) {
            const int64_t least = least_dual(v);
            if (least <= dual[v]) continue;
            dual[v] = least;
            if (matched[v] >= 0) unmatch(v);
        }
        for (int32_t v = 0; v < n_; ++v) {
            if (matched[v] >= 0) continue;
            dual[v] = least_dual(v);
            for (size_t a = first_arc_[v]; a < first_arc_[v + 1] && matched[v] < 0; ++a)
                if (matched[arcs_[a].to] < 0 && dual[v] + dual[arcs_[a].to] == arcs_[a].weight)
                    matched[v] = matched[arcs_[a].to] = arcs_[a].edge;
        }

        heap_.reset(2 * size_t(n_));
        vertex_.resize(n_);
        node_.resize(n_);
        top_.resize(n_);
        next_.assign(n_, -1);
        tree_head_.assign(n_, -1);
        cycle_.clear();
        spare_nodes_.clear();
        members_.clear();
        seen_.assign(2 * size_t(n_), false);
        spare_member_ = -1;
        trees_ = 0;
        for (int32_t v = 0; v < n_; ++v) {
            const bool root = matched[v] < 0 && dual[v] > 0;
            // Roots start even, so the slack between two outer vertices is always even.
            vertex_[v] = {dual[v] + (root ? dual[v] % 2 : 0), v, idle};
            node_[v] = {{v, matched[v] < 0 ? -1 : other(v), matched[v]}, {}, -1, v, v, v, 1};
            top_[v] = v;
            if (root) {
                ++trees_;
                label(v, outer, v);
            }
        }
    }

    void set_rate(int32_t node, Rate to) {
        Vertex& leader = vertex_[node_[node].leader];
        const int64_t shift = (leader.rate - to) * now();
        leader.y += shift;
        leader.rate = to;
        if (node >= n_) cycle(node).z -= 2 * shift;
    }
    void wake_vertices(int32_t node) {
        each_vertex(node, [&](int32_t v) { heap_.wake(v, now()); });
    }
    void label(int32_t node, Rate to, int32_t tree) {
        set_rate(node, to);
        node_[node].tree = tree;
        if (spare_member_ < 0) {
            spare_member_ = int32_t(members_.size());
            members_.push_back({0, -1});
        }
        const int32_t slot = std::exchange(spare_member_, members_[spare_member_].next);
        members_[slot] = {node_[node].leader, std::exchange(tree_head_[tree], slot)};
        if (to == outer) wake_vertices(node);
        else if (node >= n_) heap_.wake(node, cycle(node).z / 2);
    }

    // Acts on the edges at v that have run out of slack, and books the next visit.
    void visit(int32_t v) {
        const Rate own = vertex_[vertex_[v].leader].rate;
        if (own == inner) return;
        const int64_t yv = y(v);
        if (own == outer && yv == 0) {
            flip_to_root({v, -1, -1});
            return heap_.wake(v, now());
        }
        int64_t wait = own == outer ? yv : RadixHeap::never;
        for (size_t a = first_arc_[v], end = first_arc_[v + 1]; a < end; ++a) {
            const Arc& arc = arcs_[a];
            const int32_t leader = vertex_[arc.to].leader;
            const int32_t closing = -(own + vertex_[leader].rate);  // slack lost each tick
            if (closing <= 0 || leader == vertex_[v].leader) continue;
            const int64_t ticks = (yv + y(arc.to) - arc.weight) >> (closing - 1);
            if (ticks == 0) {
                const Link link{v, arc.to, arc.edge};
                use(own == outer ? link : link.reversed());
                if (own != outer || vertex_[vertex_[v].leader].rate != outer) return heap_.wake(v, now());
            } else if (own == outer && closing == 1) {
                if (ticks < yv) heap_.wake(arc.to, now() + ticks);
            } else {
                wait = std::min(wait, ticks);
            }
        }
        if (wait != RadixHeap::never) heap_.wake(v, now() + wait);
    }

    // Requires: the link has no slack and leaves an outer node for one that is not inner.
    void use(Link link) {
        const int32_t from = top(link.from), to = top(link.to), tree = node_[from].tree;
        if (rate(to) == outer) {
            if (node_[to].tree == tree) return shrink(link);
            flip_to_root(link);
            flip_to_root(link.reversed());
        } else if (node_[to].mate.to < 0) {
            node_[to].mate = link.reversed();
            flip_to_root(link);
        } else {
            node_[to].entry = link.reversed();
            label(to, inner, tree);
            label(top(node_[to].mate.to), outer, tree);
        }
    }

    // Gives an outer node a new mate, flips the path to its root, and tears its tree down.
    void flip_to_root(Link mate) {
        const int32_t tree = node_[top(mate.from)].tree;
        for (Link old; (old = std::exchange(node_[top(mate.from)].mate, mate)).to >= 0;) {
            Node& parent = node_[top(old.to)];
            parent.mate = parent.entry;
            mate = parent.entry.reversed();
        }
        for (int32_t slot = tree_head_[tree]; slot >= 0;) {
            const int32_t node = top(members_[slot].vertex);
            if (rate(node) != idle && node_[node].tree == tree) {
                if (rate(node) == inner) wake_vertices(node);
                set_rate(node, idle);
            }
            const int32_t following = std::exchange(members_[slot].next, spare_member_);
            spare_member_ = std::exchange(slot, following);
        }
        --trees_;
    }

    Link link_up(int32_t node) const { return rate(node) == outer ? node_[node].mate : node_[node].entry; }

    void shrink(Link link) {
        // Climb from both ends in turn until one meets the other's trail, at the new blossom's base.
        path_[0].assign(1, top(link.from));
        path_[1].assign(1, top(link.to));
        seen_[path_[0][0]] = seen_[path_[1][0]] = true;
        int32_t base = -1;
        for (int side = 0; base < 0; side ^= 1) {
            const Link up = link_up(path_[side].back());
            if (up.to < 0) continue;
            const int32_t parent = top(up.to);
            if (seen_[parent]) base = parent;
            else {
                seen_[parent] = true;
                path_[side].push_back(parent);
            }
        }
        for (auto& path : path_) {
            for (int32_t node : path) seen_[node] = false;
            path.erase(std::find(path.begin(), path.end(), base), path.end());
        }
        if (spare_nodes_.empty()) {
            spare_nodes_.push_back(int32_t(node_.size()));
            node_.emplace_back();
            cycle_.emplace_back();
        }
        const int32_t blossom = spare_nodes_.back();
        spare_nodes_.pop_back();
        auto& [children, links, z] = cycle(blossom);
        children.assign(1, base);
        links.clear();
        z = 0;
        for (auto node = path_[0].rbegin(); node != path_[0].rend(); ++node) {
            links.push_back(link_up(*node).reversed());
            children.push_back(*node);
        }
        links.push_back(link);
        for (int32_t node : path_[1]) {
            children.push_back(node);
            links.push_back(link_up(node));
        }

        int32_t largest = base;
        for (int32_t child : children) {
            if (rate(child) == inner) wake_vertices(child);
            set_rate(child, idle);
            if (node_[child].size > node_[largest].size) largest = child;
        }
        Node merged = node_[base];
        merged.leader = node_[largest].leader;
        for (int32_t child : children) {
            if (child != largest) change_leader(child, merged.leader);
            if (child == base) continue;
            next_[merged.last] = node_[child].first;
            merged.last = node_[child].last;
            merged.size += node_[child].size;
        }
        node_[blossom] = merged;
        top_[merged.leader] = blossom;
        set_rate(blossom, outer);
    }

    // Requires: the old and the new leader are idle.
    void change_leader(int32_t node, int32_t leader) {
        const int32_t old = vertex_[node_[node].first].leader;
        const int64_t old_y = vertex_[old].y, new_y = y(leader);
        each_vertex(node, [&](int32_t v) {
            const int64_t yv = v == old ? old_y : vertex_[v].y + old_y;
            vertex_[v] = {v == leader ? yv : yv - new_y, leader, idle};
        });
    }

    // Makes an idle blossom's children top-level and matches them; returns the base child's position.
    size_t split(int32_t blossom) {
        const auto& [children, links, z] = cycle(blossom);
        for (int32_t child : children) {
            if (node_[child].leader != node_[blossom].leader) change_leader(child, node_[child].leader);
            top_[node_[child].leader] = child;
        }
        const size_t k = children.size(), base = position(blossom, node_[blossom].mate.from);
        node_[children[base]].mate = node_[blossom].mate;
        for (size_t i = base + 1; i < base + k; i += 2) {
            node_[children[i % k]].mate = links[i % k];
            node_[children[(i + 1) % k]].mate = links[i % k].reversed();
        }
        return base;
    }
    size_t position(int32_t blossom, int32_t v) {
        const auto& children = cycle(blossom).children;
        return std::find(children.begin(), children.end(), top(v)) - children.begin();
    }

    // Expands an inner blossom whose dual has run out. The even path through it stays in the tree.
    void visit_blossom(int32_t blossom) {
        const auto& [children, links, z] = cycle(blossom);
        if (z > 2 * now()) return heap_.wake(blossom, z / 2);
        set_rate(blossom, idle);
        const size_t k = children.size(), base = split(blossom);
        const int32_t tree = node_[blossom].tree;
        Link entry = node_[blossom].entry;
        size_t at = position(blossom, entry.from);
        const bool forward = (base + k - at) % k % 2 == 0;
        const size_t step = forward ? 1 : k - 1;
        while (true) {
            node_[children[at]].entry = entry;
            label(children[at], inner, tree);
            if (at == base) break;
            const size_t middle = (at + step) % k;
            at = (middle + step) % k;
            label(children[middle], outer, tree);
            entry = forward ? links[middle].reversed() : links[at];
        }
        for (int32_t child : children)
            if (rate(child) == idle) wake_vertices(child);
        spare_nodes_.push_back(blossom);
    }

    void finish() {
        std::vector<std::pair<int32_t, int32_t>> open;  // a top-level node, and the odd set around it
        for (int32_t v = 0; v < n_; ++v)
            if (vertex_[v].leader == v) {
                set_rate(top_[v], idle);
                open.emplace_back(top_[v], -1);
            }
        home.resize(n_);
        set_parent.clear();
        set_dual.clear();
        while (!open.empty()) {
            auto [node, around] = open.back();
            open.pop_back();
            if (node < n_) {
                dual[node] = vertex_[node].y;
                matched[node] = node_[node].mate.edge;
                home[node] = around;
                continue;
            }
            if (cycle(node).z > 0) {
                set_parent.push_back(around);
                set_dual.push_back(cycle(node).z);
                around = int32_t(set_dual.size()) - 1;
            }
            split(node);
            for (int32_t child : cycle(node).children) open.emplace_back(child, around);
        }
    }

    int32_t n_ = 0, trees_ = 0, spare_member_ = -1;
    RadixHeap heap_;
    std::vector<size_t> first_arc_;
    std::vector<Arc> arcs_;
    std::vector<Vertex> vertex_;
    std::vector<Node> node_;
    std::vector<Cycle> cycle_;
    std::vector<Member> members_;  // a list for each tree, with a vertex of every node that it has labelled
    std::vector<int32_t> top_, next_, tree_head_, spare_nodes_, path_[2];
    std::vector<bool> seen_;
};

}  // namespace pairwright
