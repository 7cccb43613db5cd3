// Branch and bound on a linear relaxation: the best node first, with plunges, pseudo-costs (Benichou and others, 1971)
// and columns fixed by their reduced costs. Every bound is one that the simplex has certified.
//
// Plunges go in batches. Each starts from a waiting node and sees nothing of the others in its batch, so the search is
// the same on any number of threads.
#pragma once
#include <algorithm>
#include <atomic>
#include <memory>
#include <vector>

#include "common/parallel.hpp"
#include "linear/plunge.hpp"

namespace pairwright {

class SearchTree {
public:
    std::vector<int64_t> best;
    bool found = false;  // in the last run
    int64_t work = 0;

    SearchTree(const Columns<true>& program, double jitter)
        : program_(program), jitter_(jitter), falls_(program.count) {
        wait({std::vector<int8_t>(program.count, Fixings::open), {}, {}, HUGE_VAL});
    }

    SearchTree(const SearchTree&) = delete;  // its divers refer to it

    // Whether the waiting nodes have used up their memory.
    bool is_full() const { return bytes_ > most_bytes; }

    // Goes on where the last run ended, and returns the highest bound of a node that is left, or -inf. Only
    // solutions above `floor` are wanted, and after one is found, those more than `margin` above it.
    double run(double floor, double margin, int64_t more_work, int threads, const Stop& stop) {
        const int64_t most_work = work + more_work;
        floor_ = std::max(floor_, floor);
        found = false;
        while (top() > floor_ && work < most_work && !is_full() && !stop.reached()) batch(margin, threads, stop);
        return top() > floor_ ? top() : -HUGE_VAL;
    }

private:
    static constexpr size_t most_bytes = 200 << 20;
    // A batch has one more plunge for every so many so far, up to the widest.
    static constexpr size_t plunges_a_start = 4, widest = 64;
    static constexpr double depth = 0.5;  // a plunge ends this share of the way from the best node to the floor

    double top() const { return waiting_.empty() ? -HUGE_VAL : waiting_.front().bound; }

    void wait(Node&& node) {
        if (node.bound <= floor_) return;
        bytes_ += node.bytes();
        waiting_.push_back(std::move(node));
        std::push_heap(waiting_.begin(), waiting_.end());
    }

    void batch(double margin, int threads, const Stop& stop) {
        const Goal goal{floor_, margin, top() - depth * (top() - floor_)};
        std::vector<Node> starts;
        while (top() > floor_ && starts.size() < std::min(1 + plunges_ / plunges_a_start, widest)) {
            std::pop_heap(waiting_.begin(), waiting_.end());
            starts.push_back(std::move(waiting_.back()));
            waiting_.pop_back();
            bytes_ -= starts.back().bytes();
        }
        plunges_ += starts.size();
        const size_t team = std::min(size_t(threads), starts.size());
        while (divers_.size() < team) divers_.push_back(std::make_unique<Diver>(program_, jitter_, falls_));
        std::vector<Plunge> plunges(starts.size());
        std::atomic<size_t> next{0};
        parallel_for(team, team, [&](size_t diver) {
            for (size_t k; (k = next++) < starts.size();)
                plunges[k] = divers_[diver]->plunge(std::move(starts[k]), goal, stop);
        });
        for (Plunge& plunge : plunges) {
            work += plunge.work;
            for (const auto& [branch, fall] : plunge.falls) falls_.add(branch, fall);
            if (plunge.value > floor_) {
                best = std::move(plunge.columns);
                found = true;
                floor_ = plunge.value + margin;
            }
            for (Node& node : plunge.left) wait(std::move(node));
        }
    }

    const Columns<true> program_;
    const double jitter_;
    PseudoCosts falls_;
    double floor_ = -HUGE_VAL;
    size_t plunges_ = 0, bytes_ = 0;
    std::vector<Node> waiting_;  // a heap
    std::vector<std::unique_ptr<Diver>> divers_;
};

}  // namespace pairwright
