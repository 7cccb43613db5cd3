// The residual network of a matching under two nested families of rules.
//
// The rules form one tree. Flow runs from its root, the source, down the left rules, over an edge, up the right
// rules to the sink, and from there back to the source. So each node but the source has one tree arc, whose flow
// is the number of chosen edges under its rule; the sink's is the size.
//
// Every node has a price, which never falls. Invariant: no node's price exceeds that of any of its offers. An arc
// that takes flow back is offered `tolerance` dearer. With no tolerance and no excess, the flow is optimal.
//
// A left node holds only a core of its edges. No other edge is offered below its `horizon`, which stays true as
// prices rise. The rest are priced again only when the node's own price gets there.
#pragma once
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

#include "flow/buckets.hpp"
#include "flow/cheapest.hpp"

namespace pairwright {

class Network {
public:
    // Edge e gains ceil(weight[e] * scale - leeway) + bonus. The last node is the source, and the one before the sink.
    // Requires: lo <= hi, and that no path gains or loses more than 2^58.
    struct Input {
        size_t nodes, m;
        const int32_t *parent, *tail, *head;
        const int64_t *lo, *hi;
        const double* weight;
        double scale, leeway;
        int64_t bonus;

        int64_t gain(int32_t e) const {
            const double scaled = weight[e] * scale - leeway;
            const int64_t whole = int64_t(scaled);
            return whole + int64_t(double(whole) < scaled) + bonus;
        }
    };

    const int32_t source, sink;
    std::vector<int64_t> price, excess;
    size_t work = 0;  // arcs looked at

    // Any prices of the rules and any edges to start from will do. Good ones save time.
    Network(Input input, const int64_t* rule_prices, const std::vector<int32_t>& start)
        : source(int32_t(input.nodes - 1)),
          sink(source - 1),
          price(input.nodes, 0),
          excess(input.nodes, 0),
          in_(input),
          edges_(input.tail, input.m, input.nodes),
          children_(input.parent, input.nodes - 1, input.nodes),
          order_(top_down(children_, source)),
          nodes_(input.nodes),
          left_(input.nodes, true),
          state_(input.m, outside) {
        order_.erase(order_.begin());
        for (int32_t node : order_) {
            left_[node] = node != sink && left_[in_.parent[node]];
            price[node] = price[in_.parent[node]] + (left_[node] ? -rule_prices[node] : rule_prices[node]);
        }
        std::reverse(order_.begin(), order_.end());
        set_limits();
        load(start);
    }

    const Input& input() const { return in_; }
    bool is_left(int32_t node) const { return left_[node]; }
    bool is_root(int32_t node) const { return node >= sink; }
    int64_t horizon(int32_t node) const { return nodes_[node].horizon; }
    size_t core_size(int32_t node) const { return nodes_[node].core.size(); }

    // A large network waits for memory most of the time. These ask early for a node, and once that is there its core.
    void expect(int32_t node) const { prefetch(&nodes_[node]); }
    void expect_core(int32_t node) const {
        const std::vector<Link>& core = nodes_[node].core;
        for (size_t k = 0; k < std::min<size_t>(core.size(), 12); k += 4) prefetch(&core[k]);
    }

    // An offer's `arc` is a position in the sender's core, or ~child for a tree arc.
    template <class Visit> void each_offer(int32_t node, Visit visit) {
        const Node& own = nodes_[node];
        const int64_t up = left_[node] ? tolerance_ : 0;
        if (node != source && room_up(node) > 0) visit(Offer{price[own.parent] + up, own.parent, ~node});
        each_core_offer(node, 0, visit);
        if (!own.has_children) return;
        work += children_.size(node);
        children_.each(node, [&](int32_t child) {
            if (room_down(child) > 0) visit(Offer{price[child] + (left_[child] ? 0 : tolerance_), child, ~child});
        });
    }
    template <class Visit> void each_core_offer(int32_t node, size_t first, Visit visit) {
        const std::vector<Link>& core = nodes_[node].core;
        const int64_t extra = left_[node] ? 0 : tolerance_, *prices = price.data();
        const Link* links = core.data();
        const int32_t end = int32_t(core.size());
        for (int32_t k = int32_t(first); k < end; ++k)
            visit(Offer{prices[links[k].head] + links[k].cost + extra, links[k].head, k});
        work += end - first + 1;
    }

    int64_t room(int32_t node, int32_t arc) const {
        if (arc >= 0) return nodes_[node].core[arc].head == gone ? 0 : 1;
        return ~arc == node ? room_up(node) : room_down(~arc);
    }

    // Positions in the sender's core stay as they are. It must be compacted before its offers are read again.
    void send(int32_t node, const Offer& offer, int64_t units) {
        excess[node] -= units;
        excess[offer.head] += units;
        if (offer.arc < 0) {
            const int32_t child = ~offer.arc;
            nodes_[child].flow += int32_t((child == node) == bool(left_[child]) ? -units : units);
            return;
        }
        Link& link = nodes_[node].core[offer.arc];
        state_[link.edge] = left_[node] ? taken : in_core;
        nodes_[link.head].core.push_back({-link.cost, node, link.edge});
        link.head = gone;
    }
    void compact(int32_t node) {
        std::vector<Link>& core = nodes_[node].core;
        core.erase(std::remove_if(core.begin(), core.end(), [](Link link) { return link.head == gone; }), core.end());
    }

    // Adds a left node's cheapest `count` edges from outside to the end of its core.
    void widen(int32_t node, size_t count) {
        Node& own = nodes_[node];
        const size_t degree = edges_.size(node);
        own.core.reserve(std::min(degree, own.core.size() + count + 1));
        cheapest_.reset(count + 1);
        auto consider = [&, in = in_, prices = price.data()](int32_t e) {
            const int64_t offered = prices[in.head[e]] - in.gain(e);
            if (cheapest_.wants(offered) && state_[e] == outside) cheapest_.add({offered, in.head[e], e});
        };
        // Each node starts elsewhere, or under ties all would pick the same partners.
        edges_.each(node, consider, int32_t(uint64_t(uint32_t(node) * 2654435761u) * degree >> 32));
        const std::vector<Offer>& best = cheapest_.sorted();
        own.horizon = best.size() > count ? best[count].price : unreachable;
        for (size_t k = 0; k < std::min(count, best.size()); ++k) admit(node, best[k].arc);
        work += degree / 2;
    }
    // Chooses a left node's core afresh, with enough edges to send so many units.
    void renew(int32_t node, int64_t units) {
        for (const Link& link : nodes_[node].core) state_[link.edge] = outside;
        nodes_[node].core.clear();
        widen(node, size_t(units) + spare_edges);
    }

    // Takes back the flow that is too dear under a new tolerance.
    void set_tolerance(int64_t tolerance) {
        if (std::exchange(tolerance_, tolerance) <= tolerance) return;
        for (int32_t node : order_)
            if (left_[node]) price[node] = std::max(price[node], least_offer(node, price[node]));
        for (int32_t node = 0; node <= source; ++node) take_underpriced(node);
    }

    // The usual distance between one offer of a left node and its next.
    int64_t typical_gap() {
        std::vector<int64_t> gaps{0};
        for (int32_t node : order_) {
            if (!left_[node] || core_size(node) < 2) continue;
            cheapest_.reset(spare_edges);
            each_core_offer(node, 0, [&](Offer offer) {
                if (cheapest_.wants(offer.price)) cheapest_.add(offer);
            });
            const std::vector<Offer>& best = cheapest_.sorted();
            gaps.push_back((best.back().price - best.front().price) / int64_t(best.size() - 1));
        }
        std::nth_element(gaps.begin(), gaps.begin() + gaps.size() / 2, gaps.end());
        return gaps[gaps.size() / 2];
    }

    // Requires exactly so many edges from now on.
    void set_size(int64_t size) {
        Node& own = nodes_[sink];
        excess[sink] -= size - own.flow;
        excess[source] += size - own.flow;
        own.lo = own.flow = own.hi = int32_t(size);
    }
    int64_t largest_size() const { return nodes_[sink].hi; }

    std::vector<int32_t> chosen() const {
        std::vector<int32_t> edges;
        for (auto at = state_.begin(); (at = std::find(at, state_.end(), taken)) != state_.end(); ++at)
            edges.push_back(int32_t(at - state_.begin()));
        return edges;
    }

    // For each rule, how much a value of the nodes falls along its arc. Of their prices, that is the rule's price.
    std::vector<int64_t> falls(const std::vector<int64_t>& value) const {
        std::vector<int64_t> fall(source);
        for (int32_t node = 0; node < source; ++node)
            fall[node] = (value[node] - value[in_.parent[node]]) * (left_[node] ? -1 : 1);
        return fall;
    }

private:
    static constexpr size_t spare_edges = 8;  // in a fresh core; 4 and 16 were slower on the benchmarks
    static constexpr int32_t gone = -1;
    enum State : uint8_t { outside, in_core, taken };

    // At a left node, an edge that it can take. At a right node, one that it can give back.
    struct Link {
        int64_t cost;
        int32_t head, edge;
    };
    struct Node {
        std::vector<Link> core;
        int64_t horizon = unreachable;
        int32_t parent = -1, lo = 0, flow = 0, hi = 0;
        bool has_children = false;
    };

    static void prefetch([[maybe_unused]] const void* address) {
#ifdef __GNUC__
        __builtin_prefetch(address);
#endif
    }

    int64_t spare(int32_t node) const { return nodes_[node].hi - nodes_[node].flow; }
    int64_t surplus(int32_t node) const { return nodes_[node].flow - nodes_[node].lo; }
    int64_t room_up(int32_t node) const { return left_[node] ? surplus(node) : spare(node); }
    int64_t room_down(int32_t node) const { return left_[node] ? spare(node) : surplus(node); }

    void admit(int32_t node, int32_t e) {
        state_[e] = in_core;
        nodes_[node].core.push_back({-in_.gain(e), in_.head[e], e});
    }
    int64_t least_offer(int32_t node, int64_t otherwise) {
        int64_t least = horizon(node);
        each_offer(node, [&](Offer offer) { least = std::min(least, offer.price); });
        return least == unreachable ? otherwise : least;
    }
    void take_underpriced(int32_t node) {
        each_offer(node, [&](Offer offer) {
            if (offer.price < price[node]) send(node, offer, room(node, offer.arc));
        });
        compact(node);
    }

    // A left maximum is cut to one more than can be reached: it then floods nothing, and still never gets a price.
    void set_limits() {
        std::vector<int64_t> reach(in_.nodes, 0);
        for (int32_t node : order_) {
            const int32_t parent = in_.parent[node];
            const int64_t most = left_[node] ? reach[node] + edges_.size(node) : int64_t(in_.m);
            nodes_[node].parent = parent;
            nodes_[node].lo = int32_t(in_.lo[node]);
            nodes_[node].hi = int32_t(std::clamp(most + 1, in_.lo[node], in_.hi[node]));
            nodes_[parent].has_children = true;
            reach[parent] += std::min(most, in_.hi[node]);
        }
    }

    void load(const std::vector<int32_t>& start) {
        for (int32_t e : start) {
            if (state_[e] == taken) continue;
            admit(in_.tail[e], e);
            send(in_.tail[e], {0, in_.head[e], 0}, 1);
            nodes_[in_.tail[e]].core.clear();
        }
        for (int32_t node : order_) {
            Node& own = nodes_[node];
            const int64_t sign = left_[node] ? 1 : -1;
            if (left_[node]) {
                if (size_t(edges_.size(node)) > 2 * (own.hi + spare_edges)) renew(node, own.hi);
                else admit_all(node);
                own.flow = own.lo;
                price[node] = std::min(price[node], least_offer(node, price[node]));
            }
            own.flow = int32_t(std::clamp<int64_t>(-sign * excess[node], own.lo, own.hi));
            excess[node] += sign * own.flow;
            excess[own.parent] -= sign * own.flow;
        }
        for (int32_t node = 0; node <= source; ++node) take_underpriced(node);
    }
    void admit_all(int32_t node) {
        nodes_[node].core.reserve(edges_.size(node));
        edges_.each(node, [&](int32_t e) {
            if (state_[e] == outside) admit(node, e);
        });
    }

    Input in_;
    Buckets edges_, children_;
    std::vector<int32_t> order_;  // all but the source, children first
    std::vector<Node> nodes_;
    std::vector<uint8_t> left_;
    std::vector<State> state_;
    int64_t tolerance_ = 0;
    Cheapest cheapest_;
};

}  // namespace pairwright
