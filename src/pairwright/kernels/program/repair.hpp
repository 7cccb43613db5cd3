// Mends flaws one at a time by best-first search over ejection chains: the shortest augmenting path, with every
// other row that a path disturbs counted into its length. It finds cures too far away for annealing to hit upon.
// A column ends at most one of the chains that a search extends, so the search is linear and not exhaustive.
#pragma once
#include <queue>

#include "common/stop.hpp"
#include "program/energy.hpp"

namespace pairwright {

template <bool Weighted> class Repair {
public:
    explicit Repair(Energy<Weighted>& state) : state_(state), searched_(state.program.count) {}

    // Searches from each flaw, and again while that helps. One search looks at no more than `work` columns.
    void run(double penalty, int64_t work, double enough, const Stop& stop) {
        state_.set_penalty(penalty);
        std::vector<int32_t> open = state_.flaws;
        const size_t most = searches_per_column * (state_.program.count + state_.program.rows);
        for (size_t k = 0; k < std::min(open.size(), most) && state_.best_value < enough && !stop.reached(); ++k)
            if (state_.is_flawed(open[k])) search(open[k], work, open, stop);
    }

private:
    // Rounding can make a circle of chains look like endless progress.
    static constexpr size_t searches_per_column = 4;
    static constexpr double least_cure = 1e-6, dearest_chain = 4;  // in penalties
    struct Link {
        int32_t column, before;
    };
    struct Candidate {
        double energy;
        Link link;
        bool operator<(const Candidate& other) const { return energy > other.energy; }
    };

    bool cures(double energy) const { return energy < -least_cure * state_.penalty; }
    bool is_affordable() const { return state_.energy < dearest_chain * state_.penalty; }

    void search(int32_t flaw, int64_t work, std::vector<int32_t>& open, const Stop& stop) {
        ++search_;
        links_.clear();
        queue_ = {};
        for (work -= extend(flaw, -1); !queue_.empty() && (work > 0 || cures(queue_.top().energy));) {
            const Candidate next = queue_.top();
            queue_.pop();
            if (searched_[next.link.column] == search_ && !cures(next.energy)) continue;
            searched_[next.link.column] = search_;
            links_.push_back(next.link);
            if (links_.size() % 256 == 0 && stop.reached()) return;
            replay(int32_t(links_.size()) - 1);
            const auto left = state_.chain_flaws();
            if (cures(next.energy)) {
                open.push_back(flaw);
                if (left.worst >= 0) open.push_back(left.worst);
                return state_.keep();
            }
            work -= int64_t(state_.trail.size());
            if (left.worst >= 0 && is_affordable()) work -= extend(left.worst, int32_t(links_.size()) - 1);
            state_.undo();
        }
    }

    void replay(int32_t last) {
        path_.clear();
        for (; last >= 0; last = links_[last].before) path_.push_back(links_[last].column);
        for (auto j = path_.rbegin(); j != path_.rend(); ++j) state_.toggle(*j);
    }

    bool would_eject_from_chain(int32_t j) const {
        for (auto entry : state_.program[j]) {
            const int32_t owner = state_.rows[entry.row].owner;
            if (owner >= 0 && state_.moved[owner] == state_.chain) return true;
        }
        return false;
    }

    // Queues every flip that moves row i towards its limits after the present chain. Returns the work done.
    int64_t extend(int32_t i, int32_t before) {
        const bool up = state_.rows[i].saving(state_.penalty).up;
        const size_t length = state_.trail.size();
        for (size_t place = state_.first[i]; place < state_.first[i + 1]; ++place) {
            const int32_t j = state_.members[place];
            if (!state_.would_move(place, up) || would_eject_from_chain(j)) continue;
            state_.toggle(j);
            if (cures(state_.energy) || (searched_[j] != search_ && is_affordable()))
                queue_.push({state_.energy, {j, before}});
            state_.undo(length);
        }
        return int64_t(state_.first[i + 1] - state_.first[i]);
    }

    Energy<Weighted>& state_;
    uint32_t search_ = 0;
    std::vector<uint32_t> searched_;  // the last search that extended a chain ending in each column
    std::vector<Link> links_;
    std::vector<int32_t> path_;
    std::priority_queue<Candidate> queue_;
};

}  // namespace pairwright
