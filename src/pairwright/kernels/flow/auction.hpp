// Moves most of the excess by local steps (Bertsekas, 1988): a node sends its excess over its cheapest offers, and
// raises its price to that of the next. The last units would take long, and are left to shortest paths.
#pragma once
#include <vector>

#include "common/stop.hpp"
#include "flow/network.hpp"

namespace pairwright {

class Auction {
public:
    explicit Auction(Network& network) : net_(network) {}

    // Lets the nodes with excess bid in rounds, until `patience` rounds in a row have placed little of it.
    void run(int patience, const Stop& stop) {
        bidders_.clear();
        for (int32_t node = 0; node < net_.sink; ++node)
            if (net_.excess[node] > 0) bidders_.push_back(node);
        double mark = HUGE_VAL;
        for (int idle = 0; idle < patience && !bidders_.empty() && !stop.reached(); ++idle) {
            double unplaced = 0;
            for (int32_t node : bidders_) unplaced += double(net_.excess[node]);
            if (unplaced < progress * mark) {
                mark = unplaced;
                idle = 0;
            }
            round_.swap(bidders_);
            bidders_.clear();
            for (size_t k = 0; k < round_.size(); ++k) {
                if (k + 2 * ahead < round_.size()) net_.expect(round_[k + 2 * ahead]);
                if (k + ahead < round_.size()) net_.expect_core(round_[k + ahead]);
                bid(round_[k]);
            }
        }
    }

private:
    static constexpr size_t ahead = 4;                    // bidders whose memory is asked for early
    static constexpr int64_t dearest = int64_t(1) << 59;  // without a solution, bids would rise until they overflow
    static constexpr double progress = 0.9;  // a round that leaves less than this share of the excess has done well

    void bid(int32_t node) {
        if (net_.price[node] > dearest) return;
        const std::vector<Offer>* offers = &best_offers(node);
        if (!suffice(node, *offers)) {
            net_.renew(node, net_.excess[node]);
            offers = &best_offers(node);
        }
        for (const Offer& offer : *offers) {
            net_.price[node] = std::min(offer.price, net_.horizon(node));
            const int64_t room = net_.room(node, offer.arc), units = std::min(room, net_.excess[node]);
            if (units == 0) break;
            const int64_t before = net_.excess[offer.head];
            if (before <= 0 && before + units > 0 && !net_.is_root(offer.head)) bidders_.push_back(offer.head);
            net_.send(node, offer, units);
            if (units < room) break;
        }
        net_.compact(node);
    }

    const std::vector<Offer>& best_offers(int32_t node) {
        cheapest_.reset(size_t(net_.excess[node]) + 1);
        net_.each_offer(node, [&](Offer offer) {
            if (cheapest_.wants(offer.price)) cheapest_.add(offer);
        });
        return cheapest_.sorted();
    }

    // Whether no edge outside the core is cheaper than those that the excess would take.
    bool suffice(int32_t node, const std::vector<Offer>& offers) const {
        if (net_.horizon(node) == unreachable) return true;
        int64_t left = net_.excess[node];
        for (const Offer& offer : offers)
            if ((left -= net_.room(node, offer.arc)) <= 0) return offer.price <= net_.horizon(node);
        return false;
    }

    Network& net_;
    Cheapest cheapest_;
    std::vector<int32_t> bidders_, round_;
};

}  // namespace pairwright
