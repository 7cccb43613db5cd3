// Minimum-cost flow by an auction and shortest paths. Where the searches grow long, as they do when many nodes
// compete for the same partners, the prices are first found roughly, under tolerances that shrink to nothing.
#pragma once
#include <cmath>
#include <vector>

#include "common/stop.hpp"
#include "flow/auction.hpp"
#include "flow/shortest_paths.hpp"

namespace pairwright {

class MinCostFlow {
public:
    enum Outcome { optimal, infeasible, stopped, slow };

    MinCostFlow(Network& network, const Stop& stop) : net_(network), stop_(stop), auction_(network), paths_(network) {}

    Outcome solve() {
        Outcome outcome = balance(0, most_effort);
        if (outcome != slow) return outcome;
        if (!(cut_ = cut_without_gains()).empty()) return infeasible;
        const int64_t gap = std::max<int64_t>(1, net_.typical_gap());
        const int64_t widest = (int64_t(1) << 52) / net_.source;  // a path pays the tolerance at each step
        int64_t tolerance = std::min(gap, widest);
        while ((outcome = balance(tolerance, tolerance < widest ? most_effort : HUGE_VAL)) == slow) tolerance *= ratio;
        while (outcome == optimal && tolerance > 0) {
            tolerance /= ratio;
            const bool may_do = tolerance > 0 && tolerance * ratio < gap;
            if (may_do && (outcome = balance(0, most_effort)) != slow) break;
            outcome = balance(tolerance, HUGE_VAL);
        }
        return outcome;
    }

    // Goes on from an optimal flow to the best of the largest.
    Outcome enlarge() {
        const int64_t most = net_.largest_size();
        net_.set_size(most);
        if (drain(net_.source) == stopped) return stopped;
        cut_.clear();
        net_.set_size(most - net_.excess[net_.source]);
        return drain(net_.sink);  // which repays what the searches borrowed
    }

    // After `infeasible`: 1 for a set of nodes that have more flow than can leave them, and 0 for the others.
    const std::vector<int64_t>& cut() const { return cut_; }

private:
    // Chosen on the families of benchmarks/flows.py, and on tight, sorted and large-capacity variants of them.
    static constexpr double most_effort = 20;  // looks at each arc of the core, in the searches of one tolerance
    static constexpr int64_t ratio = 16;       // between one tolerance and the next
    static constexpr int exact_patience = 30, rough_patience = 100;
    static constexpr size_t work_between_polls = 1 << 16;

    // Removes all excess, but gives up as `slow` once the searches promise to take more than this effort.
    Outcome balance(int64_t tolerance, double effort) {
        net_.set_tolerance(tolerance);
        auction_.run(tolerance > 0 ? rough_patience : exact_patience, stop_);
        std::vector<int32_t> origins;
        double arcs = 0, units = 0, sent = 0;
        for (int32_t node = 0; node < net_.sink; ++node) {
            arcs += double(net_.core_size(node) + 1);
            if (net_.excess[node] <= 0) continue;
            origins.push_back(node);
            units += double(net_.excess[node]);
        }
        const size_t before = net_.work;
        for (int32_t node : origins) {
            for (int64_t excess; (excess = net_.excess[node]) > 0;) {
                if (const Outcome outcome = search(node); outcome != optimal) return outcome;
                sent += double(excess - net_.excess[node]);
                const double spent = double(net_.work - before);
                if (spent > arcs && spent / sent * (units - sent) > effort * arcs) return slow;
            }
        }
        const Outcome outcome = drain(net_.sink);
        return outcome == optimal ? drain(net_.source) : outcome;
    }

    Outcome drain(int32_t root) {
        while (net_.excess[root] > 0)
            if (const Outcome outcome = search(root); outcome != optimal) return outcome;
        return optimal;
    }

    Outcome search(int32_t origin) {
        if (net_.work >= next_poll_) {
            if (stop_.reached()) return stopped;
            next_poll_ = net_.work + work_between_polls;
        }
        if (paths_.send(origin)) return optimal;
        cut_.assign(net_.price.size(), 0);
        for (int32_t node : paths_.reached()) cut_[node] = 1;
        return infeasible;
    }

    // Prices would have to rise a long way before they showed that there is no solution.
    std::vector<int64_t> cut_without_gains() const {
        Network::Input input = net_.input();
        if (std::all_of(input.lo, input.lo + net_.source, [](int64_t lo) { return lo == 0; })) return {};
        input.scale = 0;
        input.bonus = 0;
        Network plain(input, std::vector<int64_t>(input.nodes, 0).data(), net_.chosen());
        MinCostFlow flow(plain, stop_);
        flow.balance(0, HUGE_VAL);
        return flow.cut_;
    }

    Network& net_;
    const Stop& stop_;
    Auction auction_;
    ShortestPaths paths_;
    std::vector<int64_t> cut_;
    size_t next_poll_ = 0;
};

}  // namespace pairwright
