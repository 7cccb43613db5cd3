// Mends flaws one at a time by best-first search over ejection chains: the shortest augmenting path, with every
// other row that a path disturbs counted into its length. It finds cures too far away for annealing to hit upon.
// A column ends at most one of the chains that a search extends, so the search is linear and not exhaustive.
#pragma once
#include <queue>

#include "common/stop.hpp"
#include "program/energy.hpp"

namespace pairwright {

class Repair : public Energy {
public:
    using Energy::Energy;

    // Searches from each flaw, and again while that helps. One search looks at no more than `work` columns.
    void run(double penalty, int64_t work, double enough, const Stop& stop) {
        set_penalty(penalty);
        searched_.resize(program_.count);
        std::vector<int32_t> open = flaws_;
        for (size_t k = 0; k < open.size() && best_value < enough && !stop.reached(); ++k)
            if (is_flawed(open[k])) search(open[k], work, open);
    }

private:
    struct Link {
        int32_t column, before;
    };
    struct Candidate {
        double energy;
        Link link;
        bool operator<(const Candidate& other) const { return energy > other.energy; }
    };

    void search(int32_t flaw, int64_t work, std::vector<int32_t>& open) {
        ++search_;
        links_.clear();
        queue_ = {};
        for (work -= extend(flaw, -1); !queue_.empty() && (work > 0 || queue_.top().energy < 0);) {
            const Link link = queue_.top().link;
            const bool cures = queue_.top().energy < -1e-6 * penalty_;
            queue_.pop();
            if (searched_[link.column] == search_ && !cures) continue;
            searched_[link.column] = search_;
            links_.push_back(link);
            replay(int32_t(links_.size()) - 1);
            const Flaws left = chain_flaws();
            if (cures) {
                open.push_back(flaw);
                if (left.worst >= 0) open.push_back(left.worst);
                return keep();
            }
            work -= int64_t(trail_.size());
            if (left.worst >= 0 && energy_ < 4 * penalty_) work -= extend(left.worst, int32_t(links_.size()) - 1);
            undo();
        }
    }

    void replay(int32_t last) {
        path_.clear();
        for (; last >= 0; last = links_[last].before) path_.push_back(links_[last].column);
        for (auto j = path_.rbegin(); j != path_.rend(); ++j) toggle(*j);
    }

    // Queues every flip that moves row i towards its limits after the present chain. Returns the work done.
    int64_t extend(int32_t i, int32_t before) {
        bool up;
        saving(rows_[i], up);
        const size_t length = trail_.size();
        for (size_t at = first_[i]; at < first_[i + 1]; ++at) {
            const int32_t j = members_[at];
            bool free = taken_[j] != up && moved_[j] != chain_;
            for (int32_t k : program_[j]) free = free && (rows_[k].owner < 0 || moved_[rows_[k].owner] != chain_);
            if (!free) continue;
            toggle(j);
            if (energy_ < 0 || (searched_[j] != search_ && energy_ < 4 * penalty_)) queue_.push({energy_, {j, before}});
            undo(length);
        }
        return int64_t(first_[i + 1] - first_[i]);
    }

    uint32_t search_ = 0;
    std::vector<uint32_t> searched_;  // the last search that extended a chain ending in each column
    std::vector<Link> links_;
    std::vector<int32_t> path_;
    std::priority_queue<Candidate> queue_;
};

}  // namespace pairwright
