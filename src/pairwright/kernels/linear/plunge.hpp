// One way down a search tree: solve a node's relaxation, fix what its reduced costs allow, branch, and take a child.
#pragma once
#include <vector>

#include "linear/simplex.hpp"
#include "program/fixings.hpp"

namespace pairwright {

// The parent's relaxation had the column this `far` from where the child fixes it.
struct Branch {
    int32_t column = -1;
    bool taken = false;
    double far = 0;
};

struct Node {
    std::vector<int8_t> fixed;          // the value of each column, as `Fixings` has it
    std::vector<Simplex::Basic> basis;  // the parent's
    Branch branch;
    double bound;

    size_t bytes() const { return sizeof(Node) + fixed.size() + basis.size() * sizeof(Simplex::Basic); }
    bool operator<(const Node& other) const { return bound < other.bound; }
};

// How far the bound fell for each unit that a column was moved down, and up.
class PseudoCosts {
public:
    explicit PseudoCosts(size_t count) : own_(count) {}

    void add(Branch branch, double fall) {
        for (Falls* falls : {&own_[branch.column], &usual_}) {
            falls->total[branch.taken] += fall / branch.far;
            ++falls->trials[branch.taken];
        }
    }
    // As a multiple of the usual fall.
    double expected(int32_t j, bool up) const {
        const double usual = (usual_.total[up] + tiny) / (usual_.trials[up] + 1);
        return (own_[j].total[up] / usual + prior) / (own_[j].trials[up] + prior);
    }

private:
    static constexpr double tiny = 1e-300, prior = 0.5;  // the usual fall counts as so many trials of each column
    struct Falls {
        double total[2] = {}, trials[2] = {};
    };
    std::vector<Falls> own_;
    Falls usual_;
};

// Solutions above `floor` are wanted, and after one, those `margin` above it. A plunge ends below `bottom`.
struct Goal {
    double floor, margin, bottom;
};

// The nodes that a plunge left to wait, what it learnt, and its best solution.
struct Plunge {
    std::vector<Node> left;
    std::vector<std::pair<Branch, double>> falls;
    std::vector<int64_t> columns;
    double value = -HUGE_VAL;
    int64_t work = 0;
};

class Diver {
public:
    Diver(const Columns<true>& program, double jitter, const PseudoCosts& falls)
        : program_(program), simplex_(program, jitter), fixings_(program), falls_(falls) {}

    Plunge plunge(Node node, Goal goal, const Stop& stop) {
        const int64_t before = simplex_.work();
        goal_ = goal;
        plunge_ = {};
        move_to(node);
        while (expand(node, stop)) {
            plunge_.left.push_back(node);
            node.branch = {node.branch.column, true, 1 - node.branch.far};
            if (node.bound < goal_.bottom || plunge_.left.size() >= deepest || stop.reached()) {
                plunge_.left.push_back(std::move(node));
                break;
            }
        }
        plunge_.work = simplex_.work() - before;
        return std::move(plunge_);
    }

private:
    static constexpr double whole = 1e-6;
    static constexpr size_t deepest = 100;
    static constexpr int64_t node_work = 200'000'000;  // a relaxation that takes longer is branched on unsolved

    // Keeps the fixings that the node shares with the last one, as far as they came first.
    void move_to(const Node& node) {
        size_t shared = 0;
        const std::vector<int32_t>& trail = fixings_.fixed();
        while (shared < trail.size() && node.fixed[trail[shared]] == fixings_.value[trail[shared]]) ++shared;
        fixings_.undo(shared);
        for (size_t j = 0; j < program_.count; ++j)
            if (fixings_.value[j] != node.fixed[j]) fixings_.fix(int32_t(j), node.fixed[j]);
        if (!node.basis.empty()) simplex_.start_from(node.basis);
    }

    // Solves the node, and turns it into its child that leaves a column out. Returns false if it has no children.
    bool expand(Node& node, const Stop& stop) {
        if (node.branch.column >= 0) fixings_.fix(node.branch.column, node.branch.taken);
        if (!fixings_.propagate()) return false;
        for (size_t j = 0; j < program_.count; ++j) {
            simplex_.lower[j] = fixings_.value[j] == 1;
            simplex_.upper[j] = fixings_.value[j] != 0;
        }
        const bool is_optimal = simplex_.solve(goal_.floor, simplex_.work() + node_work, stop);
        const double bound = simplex_.certify();
        if (node.branch.far > whole && node.bound < HUGE_VAL)
            plunge_.falls.push_back({node.branch, std::max(node.bound - std::max(bound, goal_.floor), 0.0)});
        if (is_optimal && is_whole()) offer([&](size_t j) { return simplex_.x[j] > 0.5; });
        if (bound <= goal_.floor) return false;
        for (size_t j = 0; j < program_.count; ++j)
            if (fixings_.value[j] == Fixings::open && bound - std::abs(simplex_.lead[j]) <= goal_.floor)
                fixings_.fix(int32_t(j), simplex_.lead[j] > 0);
        if (!fixings_.propagate()) return false;
        const int32_t j = choose();
        if (j < 0) offer([&](size_t k) { return fixings_.value[k] == 1; });
        else
            node = {fixings_.value,
                    simplex_.basis(),
                    {j, false, std::clamp(simplex_.x[j], 0.0, 1.0)},
                    std::min(bound, node.bound)};
        return j >= 0;
    }

    // Returns the open column that promises to lower both children's bounds most, or -1 if none is open. A short row
    // of the inverse means that few other columns can make up for it.
    int32_t choose() const {
        int32_t choice = -1;
        double highest = -1;
        for (auto [j, weight] : simplex_.basis()) {
            if (size_t(j) >= program_.count || fixings_.value[j] != Fixings::open) continue;
            const double x = simplex_.x[j];
            const double score = x * (1 - x) * falls_.expected(j, false) * falls_.expected(j, true) / std::sqrt(weight);
            if (score > highest) {
                highest = score;
                choice = j;
            }
        }
        const auto open = std::find(fixings_.value.begin(), fixings_.value.end(), Fixings::open);
        return choice >= 0 || open == fixings_.value.end() ? choice : int32_t(open - fixings_.value.begin());
    }

    bool is_whole() const {
        return std::all_of(simplex_.basis().begin(), simplex_.basis().end(), [&](Simplex::Basic basic) {
            return size_t(basic.variable) >= program_.count || std::abs(simplex_.x[basic.variable] - 0.5) > 0.5 - whole;
        });
    }

    template <class IsTaken> void offer(IsTaken is_taken) {
        std::vector<int64_t> columns;
        std::vector<double> load(program_.rows);
        long double value = 0;
        for (size_t j = 0; j < program_.count; ++j) {
            if (!is_taken(j)) continue;
            columns.push_back(int64_t(j));
            value += program_.gain[j];
            for (auto [i, amount] : program_[j]) load[i] += amount;
        }
        for (size_t i = 0; i < program_.rows; ++i)
            if (load[i] < program_.lo[i] || load[i] > program_.hi[i]) return;
        if (value <= goal_.floor) return;
        plunge_.columns = std::move(columns);
        plunge_.value = double(value);
        goal_.floor = plunge_.value + goal_.margin;
    }

    const Columns<true> program_;
    Simplex simplex_;
    Fixings fixings_;
    const PseudoCosts& falls_;
    Goal goal_{};
    Plunge plunge_;
};

}  // namespace pairwright
