// Finds the pairs that prices miss. A pair's reduced cost is the reach of both ends, less their distance and the
// prices of the odd sets around both. Each node of the tree knows the greatest reach below it, and what odd sets hold
// all of it, so a search opens only the nodes that can have a better pair. No library's tree keeps such figures.
//
// Seekers take turns, and a partner without room drops out. That spreads the pairs where all would pick the same few.
// If no pair is found, nobody has dropped out, and so there is none.
#pragma once
#include <algorithm>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "common/nested_sets.hpp"
#include "common/stop.hpp"
#include "near/point_tree.hpp"

namespace pairwright {

class PairSearch {
public:
    // Each array has an entry for each of n vertices. Vertex a seeks up to wants[a] pairs with a positive reduced
    // cost, and is found up to room[a] > 0 times. It skips known[known_start[a]] up to known[known_start[a + 1]],
    // and if `upwards`, all vertices before it.
    struct Input {
        size_t n;
        const double* reach;
        const int32_t *wants, *room, *home;
        const int64_t* known_start;
        const int32_t* known;
        bool upwards;
    };

    std::vector<int32_t> seekers, partners;
    std::vector<double> reduced_costs;

    PairSearch(const PointTree& tree, const NestedSets<double>& sets, Input input)
        : tree_(tree),
          sets_(sets),
          in_(input),
          room_(input.room, input.room + input.n),
          skipped_by_(input.n, -1),
          leaf_of_(input.n),
          reach_(tree.leaves * PointTree::leaf_size, nothing),
          nodes_(2 * tree.leaves) {
        for (size_t leaf = 0; leaf < tree.leaves; ++leaf) {
            Node& node = nodes_[tree.leaves + leaf] = {nothing, in_.home[*tree.begin(leaf)]};
            for (const int32_t* member = tree.begin(leaf); member != tree.end(leaf); ++member) {
                leaf_of_[*member] = int32_t(leaf);
                reach_in(leaf)[member - tree.begin(leaf)] = in_.reach[*member];
                node = joined(node, {in_.reach[*member], in_.home[*member]});
            }
        }
        for (size_t node = tree.leaves; --node;) nodes_[node] = joined(nodes_[2 * node], nodes_[2 * node + 1]);
    }

    // Returns false if stopped, or if there are more than `most` pairs.
    bool run(size_t most, const Stop& stop) {
        for (seeker_ = 0; size_t(seeker_) < in_.n; ++seeker_) {
            if (!in_.wants[seeker_]) continue;
            if (stop.reached()) return false;
            seek();
            if (seekers.size() > most) return false;
        }
        return true;
    }

private:
    static constexpr double nothing = -std::numeric_limits<double>::infinity();

    struct Node {
        double reach;
        int32_t home;  // the smallest odd set around all members
    };
    using Offer = std::pair<double, int32_t>;  // a reduced cost and the partner

    Node joined(Node a, Node b) const { return {std::max(a.reach, b.reach), sets_.around(a.home, b.home)}; }
    double* reach_in(size_t leaf) { return &reach_[leaf * PointTree::leaf_size]; }
    double own_reach(int32_t home) const { return in_.reach[seeker_] - sets_.shared(in_.home[seeker_], home); }

    void seek() {
        skipped_by_[seeker_] = seeker_;
        for (int64_t k = in_.known_start[seeker_]; k < in_.known_start[seeker_ + 1]; ++k)
            skipped_by_[in_.known[k]] = seeker_;
        best_.clear();
        floor_ = 0;
        visit(1);
        for (const auto& [cost, partner] : best_) {
            seekers.push_back(seeker_);
            partners.push_back(partner);
            reduced_costs.push_back(cost);
            if (--room_[partner] == 0) drop(partner);
        }
    }

    double promise(size_t node) const {
        return own_reach(nodes_[node].home) + nodes_[node].reach - tree_.distance_to(node, tree_.point(seeker_));
    }

    void visit(size_t node) {
        if (node >= tree_.leaves) return scan(node - tree_.leaves);
        std::pair<double, size_t> first{promise(2 * node), 2 * node}, second{promise(2 * node + 1), 2 * node + 1};
        if (first < second) std::swap(first, second);
        if (first.first > floor_) visit(first.second);
        if (second.first > floor_) visit(second.second);
    }

    void scan(size_t leaf) {
        const PointTree::Totals totals = tree_.totals(leaf, tree_.point(seeker_));
        const double own = own_reach(nodes_[tree_.leaves + leaf].home), *reach = reach_in(leaf);
        for (size_t i = 0; i < PointTree::leaf_size; ++i) {
            if (!tree_.metric.may_be_below(totals[i], own + reach[i] - floor_)) continue;
            const int32_t partner = tree_.begin(leaf)[i];
            if (skipped_by_[partner] == seeker_ || (in_.upwards && partner < seeker_)) continue;
            const double cost = own_reach(in_.home[partner]) + reach[i] - tree_.metric.distance(totals[i]);
            if (cost > floor_) keep({cost, partner});
        }
    }

    // Once the seeker has all that it wants, they form a heap with the worst on top.
    void keep(Offer offer) {
        const size_t wanted = size_t(in_.wants[seeker_]);
        if (best_.size() == wanted) {
            std::pop_heap(best_.begin(), best_.end(), std::greater<>());
            best_.back() = offer;
            std::push_heap(best_.begin(), best_.end(), std::greater<>());
        } else {
            best_.push_back(offer);
            if (best_.size() < wanted) return;
            std::make_heap(best_.begin(), best_.end(), std::greater<>());
        }
        floor_ = best_.front().first;
    }

    void drop(int32_t partner) {
        const size_t leaf = size_t(leaf_of_[partner]);
        double* reach = reach_in(leaf);
        reach[std::find(tree_.begin(leaf), tree_.end(leaf), partner) - tree_.begin(leaf)] = nothing;
        size_t node = tree_.leaves + leaf;
        nodes_[node].reach = *std::max_element(reach, reach + PointTree::leaf_size);
        while (node /= 2) nodes_[node].reach = std::max(nodes_[2 * node].reach, nodes_[2 * node + 1].reach);
    }

    const PointTree& tree_;
    const NestedSets<double>& sets_;
    Input in_;
    std::vector<int32_t> room_, skipped_by_, leaf_of_;
    std::vector<double> reach_;  // of each leaf's members, and `nothing` in its spare places
    std::vector<Node> nodes_;
    std::vector<Offer> best_;
    int32_t seeker_ = 0;
    double floor_ = 0;  // what a further offer must exceed
};

}  // namespace pairwright
