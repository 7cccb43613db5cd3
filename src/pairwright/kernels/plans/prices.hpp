// Prices for the relaxation of a two-stage matching, by the method of multipliers with coordinate steps.
// A round picks the working cells, sweeps over them, the covers and the prices in turn, and computes a bound.
// The step between rounds follows the rule of PDLP (Applegate and others, 2021).
// Under risk the reweighting of the probabilities is one more multiplier, which moves towards the worse scenarios.
// The multipliers need not converge for that to hold: it comes from prices made feasible against every edge.
// Time: O(m r) a round, plus O(n r + working cells) for each of its sweeps.
#pragma once
#include <cstring>
#include <limits>
#include <utility>

#include "common/stop.hpp"
#include "plans/cuts.hpp"

namespace pairwright {

// A relaxation as far as it was solved, and the place from which its children start.
struct PlanPoint {
    std::vector<double> price;  // of each row; the multipliers, which need not be feasible
    std::vector<double> cover;
    std::vector<double> reweighting;
    std::vector<Use> used;  // in order of cells
    std::vector<OddCut> cuts;
    double step = 0.1;  // how far a price moves for a unit of excess, in paces

    explicit PlanPoint(const Lanes& lanes) : price(lanes.pace), cover(lanes.n, 0.5), reweighting(lanes.probability) {
        for (double& half : price) half /= 2;
    }
};

struct PlanBound {
    std::shared_ptr<PlanPoint> point;
    double bound = std::numeric_limits<double>::infinity();
    double estimate = 0;        // of the relaxation's optimum: close, but no proof
    std::vector<double> proof;  // the feasible prices behind `bound`, beside those of the cuts and before emphasis
    std::vector<double> reweighting;  // under which they prove it
    std::vector<double> loss;         // see Lanes::losses
    int rounds = 0;
};

// Stop at `cutoff`, after `rounds`, or once bound - estimate < patience * (estimate - cutoff).
// Begin with at least this `step`.
struct PlanEffort {
    double cutoff, patience, step;
    int rounds;
    bool odd_sets;
};

class PlanRelaxation {
public:
    PlanRelaxation(const Lanes& lanes, const PlanPoint& start, const int8_t* fixed)
        : lanes_(lanes), n_(lanes.n), width_(lanes.width), rows_(n_ * width_), fixed_(fixed), point_(start) {
        emphasise(point_.reweighting);
        for (size_t i = 0; i < n_; ++i) {
            if (fixed[i] != kOpen) point_.cover[i] = fixed[i];
            if (fixed[i] == kNow) std::fill_n(&point_.price[i * width_], width_ - 1, kClosed);
            if (fixed[i] == kLater) point_.price[i * width_ + width_ - 1] = kClosed;
        }
    }

    PlanBound solve(PlanEffort effort, const Stop& stop) && {
        PlanBound best;
        std::vector<OddCut> proving;
        point_.step = larger(effort.step, point_.step);
        charge_cuts(point_.cuts);
        while (best.rounds < effort.rounds) {
            ++best.rounds;
            select();
            const std::vector<double> before = point_.price;
            for (int k = 0; k < kSweeps && !(rows_ + columns_.size() > kLongSweep && stop.reached()); ++k) {
                step_cells();
                step_vertices();
                step_cuts();
                if (lanes_.reweightings.has_choice && (k + 1) % kSweepsAReweighting == 0) step_reweighting();
            }
            balance(before);
            const std::vector<double> values = lane_values();
            best.estimate = std::inner_product(values.begin(), values.end(), emphasis_.begin(), 0.0);
            store();
            charge_cuts(point_.cuts);
            asked_ = point_.price;
            double bound = lanes_.make_feasible(gain_, emphasis_.data(), asked_.data(), fixed_);
            for (const OddCut& cut : point_.cuts) bound += emphasis_[cut.lane] * cut.price * cut.limit;
            if (bound < best.bound) {
                best.bound = bound;
                best.proof.swap(asked_);
                best.reweighting = point_.reweighting;
                proving = point_.cuts;
            }
            if (best.bound <= effort.cutoff || stop.reached()) break;
            const bool grown = effort.odd_sets && renew_cuts(stop);
            if (grown && best.rounds < 3) continue;
            if (best.bound - best.estimate < effort.patience * (best.estimate - effort.cutoff)) break;
        }
        emphasise(best.reweighting);
        charge_cuts(proving);
        if (best.bound <= effort.cutoff || stop.reached()) best.loss.resize(2 * n_);
        else best.loss = lanes_.losses(gain_, emphasis_.data(), best.proof.data(), fixed_);
        best.point = std::make_shared<PlanPoint>(std::move(point_));
        return best;
    }

private:
    static constexpr double kClosed = 1e100;     // the price of a row with no room, which no edge can pay
    static constexpr size_t kLongSweep = 20000;  // rows and cells, from which the clock is read after every sweep
    static constexpr int kSweeps = 20;
    // Chosen on the correlated and uncorrelated families. With twice `kBoldness` some solves take three times as long.
    static constexpr double kOverstep = 1.3, kBoldness = 4;
    static constexpr int kSweepsAReweighting = 4;

    // A working cell in rows a and b, and in a stretch of cut_entries_. `reach` is 1 over its rows' total rho.
    struct Column {
        uint32_t a, b;
        double gain, x, reach;
        uint32_t first_cut, last_cut;
    };
    // A cell pays a cut's price times the emphasis of `lane`: the cut's if the cell is taken now, and else r for none.
    struct CutEntry {
        uint32_t row, lane;
    };

    void emphasise(const std::vector<double>& reweighting) {
        for (size_t s = 0; s < reweighting.size(); ++s)
            if (lanes_.probability[s] > 0) emphasis_[s] = reweighting[s] / lanes_.probability[s];
    }

    // Makes gain_ the gains less the prices of these cuts.
    void charge_cuts(const std::vector<OddCut>& cuts) {
        if (net_.empty() && cuts.empty()) return;
        if (net_.empty()) {
            net_ = lanes_.gain;
            gain_ = net_.data();
        }
        for (size_t cell : charged_) net_[cell] = lanes_.gain[cell];
        charged_.clear();
        auto charge = [&](size_t cell, double price) { net_[cell] -= price, charged_.push_back(cell); };
        for (const OddCut& cut : cuts)
            for (size_t e : *cut.edges) {
                charge(e * width_ + width_ - 1, emphasis_[cut.lane] * cut.price);
                if (cut.lane != width_ - 1) charge(e * width_ + cut.lane, cut.price);
            }
    }

    bool renew_cuts(const Stop& stop) {
        auto& cuts = point_.cuts;
        auto is_idle = [](const OddCut& cut) { return cut.price <= 0; };
        cuts.erase(std::remove_if(cuts.begin(), cuts.end(), is_idle), cuts.end());
        return OddCutFinder(lanes_).extend(cuts, point_.used, stop);
    }

    // Collects sign bits, because compilers vectorise that and not a maximum of doubles.
    bool any_pays(const double* gain, const double* a, const double* b) const {
        uint64_t signs = 0, bits;
        for (size_t s = 0; s < width_; ++s) {
            const double slack = a[s] + b[s] - gain[s];
            std::memcpy(&bits, &slack, sizeof bits);
            signs |= bits;
        }
        return signs >> 63;
    }

    // Chooses the working cells: those in use, and those that nearly pay their prices.
    PAIRWRIGHT_WIDE void select() {
        const size_t r = width_ - 1;
        rho_.resize(rows_);
        trial_.resize(rows_);
        asked_.resize(rows_);
        for (size_t i = 0; i < n_; ++i) {
            const double room = 1 - point_.cover[i], step = point_.step;
            for (size_t row = i * width_; row <= i * width_ + r; ++row) {
                const double price = point_.price[row], rho = rho_[row] = step * lanes_.pace[row];
                trial_[row] = price - rho * room;
                asked_[row] = positive(price - rho / 8);
            }
            trial_[i * width_ + r] += rho_[i * width_ + r] * (2 * room - 1);
        }
        cells_.clear();
        first_cell_.resize(lanes_.m + 1);
        point_.used.push_back({SIZE_MAX, 0});
        const Use* use = point_.used.data();
        std::vector<Use> found(width_ + 1);
        for (size_t e = 0, cell = 0; e < lanes_.m; ++e, cell += width_) {
            const double *gain = gain_ + cell, *a = &asked_[lanes_.u[e] * width_], *b = &asked_[lanes_.v[e] * width_];
            first_cell_[e] = cells_.size();
            const bool only_now = a[0] == kClosed || b[0] == kClosed;
            if (use->cell > cell + r && (only_now ? gain[r] <= a[r] + b[r] : !any_pays(gain, a, b))) continue;
            for (size_t s = 0; s < width_; ++s) found[s].x = 0;
            for (; use->cell <= cell + r; ++use) found[use->cell - cell].x = use->x;
            size_t count = 0;
            for (size_t s = 0; s < width_; ++s) {
                const double x = found[s].x, price = a[s] + b[s];
                found[count] = {cell + s, x};
                count += (gain[s] > price) | ((x > 0) & (price < kClosed));
            }
            cells_.insert(cells_.end(), found.begin(), found.begin() + count);
        }
        first_cell_[lanes_.m] = cells_.size();
        load_columns();
    }

    // Calls work(k, entry) for each working cell k in each cut's row.
    template <class Work> void each_entry(Work work) const {
        uint32_t row = uint32_t(rows_);
        for (const OddCut& cut : point_.cuts) {
            for (size_t e : *cut.edges)
                for (size_t k = first_cell_[e]; k < first_cell_[e + 1]; ++k) {
                    const size_t s = cells_[k].cell - e * width_;
                    if (s == width_ - 1) work(k, CutEntry{row, uint32_t(cut.lane)});
                    else if (s == cut.lane) work(k, CutEntry{row, uint32_t(width_ - 1)});
                }
            ++row;
        }
    }

    void load_columns() {
        auto enter = [&](Column& column, uint32_t row) {
            column.reach += rho_[row];
            trial_[row] += rho_[row] * column.x;
        };
        columns_.resize(cells_.size());
        for (size_t e = 0, k = 0; e < lanes_.m; ++e)
            for (; k < first_cell_[e + 1]; ++k) {
                const auto [cell, x] = cells_[k];
                const size_t s = cell - e * width_;
                const uint32_t a = uint32_t(lanes_.u[e] * width_ + s), b = uint32_t(lanes_.v[e] * width_ + s);
                columns_[k] = {a, b, lanes_.gain[cell], x, 0, 0, 0};
                enter(columns_[k], a);
                enter(columns_[k], b);
            }
        for (const OddCut& cut : point_.cuts) {
            rho_.push_back(point_.step * cut.pace);
            trial_.push_back(cut.price - rho_.back() * cut.limit);
        }
        each_entry([&](size_t k, CutEntry entry) {
            enter(columns_[k], entry.row);
            ++columns_[k].last_cut;
        });
        uint32_t entries = 0;
        for (Column& column : columns_) {
            column.reach = 1 / column.reach;
            column.first_cut = entries;
            entries += std::exchange(column.last_cut, entries);
        }
        cut_entries_.resize(entries);
        each_entry([&](size_t k, CutEntry entry) { cut_entries_[columns_[k].last_cut++] = entry; });
    }

    // trial_ is each row's price plus rho_ times its excess. Its positive part is what a cell must pay.
    void step_cells() {
        double* trial = trial_.data();
        const double* rho = rho_.data();
        const CutEntry* cut = cut_entries_.data();
        for (Column& column : columns_) {
            const double a = trial[column.a], b = trial[column.b];
            double slope = column.gain - 0.5 * ((a + std::fabs(a)) + (b + std::fabs(b)));
            for (uint32_t k = column.first_cut; k < column.last_cut; ++k)
                slope -= emphasis_[cut[k].lane] * positive(trial[cut[k].row]);
            const double move = larger(slope * column.reach, -column.x);
            column.x += move;
            trial[column.a] = a + rho[column.a] * move;
            trial[column.b] = b + rho[column.b] * move;
            for (uint32_t k = column.first_cut; k < column.last_cut; ++k) trial[cut[k].row] += rho[cut[k].row] * move;
        }
    }

    // Goes half the way, since full steps can cycle for ever.
    static void step_price(double& price, double& trial, double shift) {
        const double change = larger(0.5 * (trial + shift - price), -price);
        trial += shift + change;
        price += change;
    }

    // How far a vertex's cover moves for a unit of slope.
    double cover_reach(size_t i) const { return kOverstep / positive_sum(&rho_[i * width_], emphasis_.data(), width_); }

    // Moves each open vertex's cover, and then its prices.
    PAIRWRIGHT_WIDE void step_vertices() {
        const size_t r = width_ - 1;
        for (size_t i = 0; i < n_; ++i) {
            double* __restrict trial = &trial_[i * width_], * __restrict price = &point_.price[i * width_];
            const double* __restrict rho = &rho_[i * width_];
            double move = 0, &cover = point_.cover[i];
            if (fixed_[i] == kOpen) {
                const double slope = positive(trial[r]) - positive_sum(trial, emphasis_.data(), r);
                move = std::clamp(slope * cover_reach(i), -cover, 1 - cover);
                cover += move;
            }
            if (fixed_[i] != kNow)
                for (size_t s = 0; s < r; ++s) step_price(price[s], trial[s], rho[s] * move);
            if (fixed_[i] != kLater) step_price(price[r], trial[r], -rho[r] * move);
        }
    }

    void step_cuts() {
        for (size_t k = 0; k < point_.cuts.size(); ++k) step_price(point_.cuts[k].price, trial_[rows_ + k], 0);
    }

    // Steps towards the scenarios of lower value. The covers answer a reweighting as far as their vertices' prices
    // differ between the scenarios, which limits the step.
    void step_reweighting() {
        const size_t r = width_ - 1;
        const std::vector<double>& probability = lanes_.probability;
        std::vector<double> outcome = lane_values(), unit(r);
        for (size_t s = 0; s < r; ++s) {
            unit[s] = probability[s] > 0 ? 1 / probability[s] : 0.0;
            outcome[s] *= unit[s];
        }
        double coupling = 0;
        for (size_t i = 0; i < n_; ++i) {
            if (fixed_[i] != kOpen) continue;
            const double *price = &point_.price[i * width_], mean = positive_sum(price, emphasis_.data(), r);
            double variance = 0;
            for (size_t s = 0; s < r; ++s)
                variance += lanes_.reweightings.pace[s] * (price[s] * unit[s] - mean) * (price[s] * unit[s] - mean);
            coupling += variance * cover_reach(i);
        }
        lanes_.reweightings.descend(outcome.data(), kBoldness / coupling, point_.reweighting.data());
        emphasise(point_.reweighting);
    }

    // Shortens the step if the round moved the solution much further than the prices, and the other way round.
    void balance(const std::vector<double>& before) {
        double prices = 0, cells = 0;
        for (size_t row = 0; row < rows_; ++row) {
            const double move = point_.price[row] - before[row];
            prices += move / rho_[row] * move;
        }
        for (size_t k = 0; k < columns_.size(); ++k) {
            const double move = columns_[k].x - cells_[k].x;
            cells += move / columns_[k].reach * move;
        }
        const double ratio = 0.8 * std::sqrt(prices / (cells + 1e-305));
        point_.step = std::clamp(point_.step * std::sqrt(std::clamp(ratio, 0.1, 10.0)), 1e-9, 1.0);
    }

    // Returns each lane's Lagrangian, whose error is of second order.
    std::vector<double> lane_values() const {
        const size_t r = width_ - 1;
        std::vector<double> value(width_);
        for (size_t e = 0, k = 0; e < lanes_.m; ++e)
            for (; k < first_cell_[e + 1]; ++k) {
                const Column& column = columns_[k];
                value[cells_[k].cell - e * width_] +=
                    column.x * (column.gain - point_.price[column.a] - point_.price[column.b]);
                for (uint32_t j = column.first_cut; j < column.last_cut; ++j) {
                    const OddCut& cut = point_.cuts[cut_entries_[j].row - rows_];
                    value[cut.lane] -= column.x * cut.price;
                }
            }
        for (const OddCut& cut : point_.cuts) value[cut.lane] += cut.price * cut.limit;
        for (size_t i = 0; i < n_; ++i) {
            const double *price = &point_.price[i * width_], cover = point_.cover[i];
            if (fixed_[i] != kNow)
                for (size_t s = 0; s < r; ++s) value[s] += (1 - cover) * price[s];
            if (fixed_[i] != kLater) value[r] += cover * price[r];
        }
        return value;
    }

    // Writes the cells in use back.
    void store() {
        size_t count = 0;
        for (size_t k = 0; k < columns_.size(); ++k) {
            cells_[count] = {cells_[k].cell, columns_[k].x};
            count += columns_[k].x > 0;
        }
        point_.used.assign(cells_.begin(), cells_.begin() + count);
    }

    const Lanes& lanes_;
    const size_t n_, width_, rows_;
    const int8_t* fixed_;
    PlanPoint point_;
    const double* gain_ = lanes_.gain.data();
    std::vector<double> rho_, trial_;  // of each row, and then of each cut; rho_ is step times pace
    std::vector<double> net_, asked_;
    std::vector<size_t> charged_;
    std::vector<Use> cells_;
    std::vector<size_t> first_cell_;  // of each edge
    std::vector<Column> columns_;
    std::vector<CutEntry> cut_entries_;
    std::vector<double> emphasis_ = std::vector<double>(width_, 1.0);  // of each lane; the first stage's stays 1
};

}  // namespace pairwright
