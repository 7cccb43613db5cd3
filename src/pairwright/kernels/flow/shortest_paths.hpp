// Sends a node's excess along shortest paths (Dijkstra's search on reduced costs), and raises the prices of the nodes
// on the way. One search serves as many units as find their paths still open.
#pragma once
#include <algorithm>
#include <vector>

#include "flow/network.hpp"

namespace pairwright {

class ShortestPaths {
public:
    explicit ShortestPaths(Network& network) : net_(network), labels_(network.price.size()) {}

    // Paths end at a deficit, or at a root unless they start at one. So the roots' many arcs are left for last.
    // Returns false if there is no path. No arc with room then leaves the nodes that were `reached`.
    bool send(int32_t origin) {
        origin_ = origin;
        roots_absorb_ = !net_.is_root(origin);
        now_ = 0;
        useful_ = unreachable;
        wanted_ = net_.excess[origin];
        reached_.clear();
        settle({0, origin, origin, 0});
        bool found = false;
        int64_t last = unreachable, blocked = 0;
        for (Step step; wanted_ > blocked / 2 && next(step, last);) {
            if (step.arc == beyond_horizon) {
                widen(step.from);
                continue;
            }
            if (labels_[step.to].settled) continue;
            if (is_end(step.to)) {
                found = true;
                augment(step);
                if (!roots_absorb_) borrow(step);
            }
            if (!is_end(step.to)) {
                if (wanted_ > 0) settle(step);
            } else if (net_.room(step.from, step.arc) > 0) {  // prices can rise no further while this arc has room
                last = now_;
                ++blocked;
            }
        }
        finish();
        return found;
    }

    const std::vector<int32_t>& reached() const { return reached_; }

private:
    static constexpr size_t ahead = 2;
    static constexpr int32_t beyond_horizon = INT32_MIN;

    struct Step {
        int64_t distance;
        int32_t from, to, arc;
        bool operator<(const Step& other) const { return distance > other.distance; }
    };
    struct Label {
        int64_t distance = unreachable;
        int32_t from = 0, arc = 0;
        bool settled = false, has_sent = false;
    };

    bool is_end(int32_t node) const { return net_.excess[node] < 0 || (roots_absorb_ && net_.is_root(node)); }

    // Of the steps at the present distance, those to the right side come first: an end is near there.
    bool next(Step& step, int64_t last) {
        if (!urgent_.empty()) {
            step = urgent_.back();
            urgent_.pop_back();
        } else if (served_ < level_.size()) {
            step = level_[served_++];
            if (served_ + ahead < level_.size()) net_.expect_core(level_[served_ + ahead].to);
        } else if (!heap_.empty() && heap_.front().distance <= last) {
            std::pop_heap(heap_.begin(), heap_.end());
            step = heap_.back();
            heap_.pop_back();
            now_ = step.distance;
        } else {
            return false;
        }
        return true;
    }
    void postpone(Step step) {
        heap_.push_back(step);
        std::push_heap(heap_.begin(), heap_.end());
    }

    void settle(Step step) {
        const int32_t node = step.to;
        labels_[node] = {now_, step.from, step.arc, true, false};
        reached_.push_back(node);
        const int64_t base = now_ - net_.price[node];
        net_.each_offer(node, [&](Offer offer) { relax(node, base + offer.price, offer); });
        watch_horizon(node, base);
    }
    void widen(int32_t node) {
        const size_t known = net_.core_size(node);
        const int64_t base = labels_[node].distance - net_.price[node];
        net_.widen(node, known + 4);
        net_.each_core_offer(node, known, [&](Offer offer) { relax(node, base + offer.price, offer); });
        watch_horizon(node, base);
    }
    void watch_horizon(int32_t node, int64_t base) {
        const int64_t horizon = net_.horizon(node);
        if (horizon != unreachable && base + horizon < useful_) postpone({base + horizon, node, node, beyond_horizon});
    }

    void relax(int32_t from, int64_t distance, const Offer& offer) {
        if (distance >= useful_) return;
        Label& label = labels_[offer.head];
        if (distance >= label.distance) return;
        const bool ends = is_end(offer.head);
        if (!ends) {  // an end keeps all its steps, as it may take several units
            if (label.distance == unreachable) labelled_.push_back(offer.head);
            label.distance = distance;
        } else if (wanted_ == 1) {
            useful_ = distance;
        }
        net_.expect(offer.head);
        const Step step{distance, from, offer.head, offer.arc};
        if (distance > now_) postpone(step);
        else (ends || !net_.is_left(offer.head) ? urgent_ : level_).push_back(step);
    }

    template <class Visit> void each_step(Step step, Visit visit) {
        while (visit(step) && step.from != origin_) {
            const Label& label = labels_[step.from];
            step = {0, label.from, step.from, label.arc};
        }
    }
    void augment(Step last) {
        int64_t units = wanted_;
        if (!(roots_absorb_ && net_.is_root(last.to))) units = std::min(units, -net_.excess[last.to]);
        each_step(last, [&](Step step) { return (units = std::min(units, net_.room(step.from, step.arc))) > 0; });
        if (units == 0) return;
        wanted_ -= units;
        each_step(last, [&](Step step) {
            net_.send(step.from, {0, step.to, step.arc}, units);
            return labels_[step.from].has_sent = true;
        });
    }

    // A search from a root costs a pass over the network, so a blocked path must not end it. The path's last arc is
    // used all the same, which moves the deficit a step back, where the next search finds it at no distance.
    void borrow(Step last) {
        const int64_t units = std::min({wanted_, -net_.excess[last.to], net_.room(last.from, last.arc)});
        if (units == 0) return;
        wanted_ -= units;
        net_.send(last.from, {0, last.to, last.arc}, units);
        labels_[last.from].has_sent = true;
    }

    void finish() {
        for (int32_t node : reached_) {
            net_.price[node] += now_ - labels_[node].distance;
            if (labels_[node].has_sent) net_.compact(node);
            labels_[node] = {};
        }
        for (int32_t node : labelled_) labels_[node] = {};
        labelled_.clear();
        for (auto* steps : {&urgent_, &level_, &heap_}) steps->clear();
        served_ = 0;
    }

    Network& net_;
    std::vector<Label> labels_;
    std::vector<int32_t> reached_, labelled_;
    std::vector<Step> urgent_, level_, heap_;
    size_t served_ = 0;
    int32_t origin_ = 0;
    bool roots_absorb_ = false;
    int64_t wanted_ = 0, now_ = 0, useful_ = unreachable;  // no step from `useful_` on can come before the last end
};

}  // namespace pairwright
