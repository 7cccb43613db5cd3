// The sparse LU factors of a simplex basis, with pivots chosen by Markowitz's rule (1957). Later exchanges of a column
// are kept in product form. A vector is indexed either by the rows, or by the places of the basis.
#pragma once
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

namespace pairwright {

class Factors {
public:
    int64_t work = 0;  // the entries touched so far

    // Whether fresh factors would soon pay for themselves.
    bool is_stale() const { return exchanges_.size() >= most_exchanges || exchanged_work_ > refactor_work_; }

    // `column(place)` gives the entries of a basic variable. A column that depends on the others is given up for
    // minus a unit vector, which `replace(place, row)` is told.
    template <class Column, class Replace> void factor(size_t size, Column column, Replace replace) {
        const int64_t before = work;
        load(size, column);
        for (;;) {
            const auto [i, place] = choose_pivot();
            if (i < 0) break;
            eliminate(i, place);
        }
        for (size_t place = 0, i = 0; place < size; ++place) {
            if (is_done_[place]) continue;
            while (count_[i] < 0) ++i;
            replace(place, i);
            upper_.close(int32_t(i++), int32_t(place), -1);
        }
        exchanged_work_ = 0;
        refactor_work_ = work - before;
    }

    // Solves B x = `by_row`, which is cleared.
    void solve(std::vector<double>& by_row, std::vector<double>& by_place) {
        for (size_t k = 0; k < lower_.size(); ++k) work += lower_.scatter(k, by_row[lower_.heads[k].row], by_row);
        for (size_t k = upper_.size(); k-- > 0;) {
            const Head& head = upper_.heads[k];
            by_place[head.place] = by_row[head.row] * head.inverse;
            by_row[head.row] = 0;
            work += upper_.scatter(k, by_place[head.place], by_row);
        }
        for (size_t k = 0; k < exchanges_.size(); ++k) {
            const Head& head = exchanges_.heads[k];
            by_place[head.place] *= head.inverse;
            const int64_t touched = exchanges_.scatter(k, by_place[head.place], by_place);
            work += touched;
            exchanged_work_ += touched;
        }
    }

    // Solves y B = `by_place`, which is spoilt.
    void solve_transposed(std::vector<double>& by_place, std::vector<double>& by_row) {
        for (size_t k = exchanges_.size(); k-- > 0;) {
            const Head& head = exchanges_.heads[k];
            by_place[head.place] = (by_place[head.place] - exchanges_.gather(k, by_place)) * head.inverse;
        }
        for (size_t k = 0; k < upper_.size(); ++k) {
            const Head& head = upper_.heads[k];
            by_row[head.row] = (by_place[head.place] - upper_.gather(k, by_row)) * head.inverse;
        }
        for (size_t k = lower_.size(); k-- > 0;) by_row[lower_.heads[k].row] -= lower_.gather(k, by_row);
        work += exchanges_.length() + upper_.length() + lower_.length();
        exchanged_work_ += exchanges_.length();
    }

    // Puts at `place` the column for which `solve` gave `entering`.
    void exchange(int32_t place, const std::vector<double>& entering) {
        for (size_t k = 0; k < entering.size(); ++k)
            if (std::abs(entering[k]) > noise && int32_t(k) != place) exchanges_.add(int32_t(k), entering[k]);
        exchanges_.close(-1, place, entering[place]);
    }

private:
    static constexpr double noise = 1e-12, least_pivot = 1e-9;
    static constexpr double fair_pivot = 0.1;  // of the largest in its column
    static constexpr size_t most_exchanges = 100, columns_tried = 3;
    static constexpr int64_t overhead = 8;  // a step of the elimination costs as much as so many of a solve

    struct Cell {
        int32_t at;
        double value;
    };
    struct Head {
        int32_t row, place;
        double inverse;  // of the pivot
        size_t first, end;
    };
    // Sparse columns, each without its pivot.
    struct File {
        std::vector<Head> heads;
        std::vector<Cell> cells;

        size_t size() const { return heads.size(); }
        int64_t length() const { return int64_t(cells.size() + 2 * heads.size()); }
        void clear() {
            heads.clear();
            cells.clear();
        }
        void add(int32_t at, double value) { cells.push_back({at, value}); }
        void close(int32_t row, int32_t place, double pivot) {
            heads.push_back({row, place, 1 / pivot, heads.empty() ? 0 : heads.back().end, cells.size()});
        }
        int64_t scatter(size_t k, double times, std::vector<double>& sum) const {
            if (std::abs(times) <= noise) return 2;
            for (size_t e = heads[k].first; e < heads[k].end; ++e) sum[cells[e].at] -= times * cells[e].value;
            return 2 + int64_t(heads[k].end - heads[k].first);
        }
        double gather(size_t k, const std::vector<double>& values) const {
            double even = 0, odd = 0;
            size_t e = heads[k].first;
            for (; e + 1 < heads[k].end; e += 2) {
                even += cells[e].value * values[cells[e].at];
                odd += cells[e + 1].value * values[cells[e + 1].at];
            }
            return e < heads[k].end ? even + odd + cells[e].value * values[cells[e].at] : even + odd;
        }
    };

    template <class Column> void load(size_t size, Column column) {
        for (File* file : {&lower_, &upper_, &exchanges_}) file->clear();
        for (auto* columns : {&active_, &above_}) columns->resize(size);
        members_.resize(size);
        for (auto& places : members_) places.clear();
        is_done_.assign(size, false);
        multiplier_.assign(size, 0);
        seen_.assign(size, -1);
        count_.resize(size);
        left_.clear();
        for (size_t place = 0; place < size; ++place) {
            active_[place].clear();
            above_[place].clear();
            for (auto [i, amount] : column(place)) {
                active_[place].push_back({i, amount});
                members_[i].push_back(int32_t(place));
            }
            (active_[place].size() == 1 ? single_columns_ : left_).push_back(int32_t(place));
            work += overhead * int64_t(1 + active_[place].size());
        }
        for (size_t i = 0; i < size; ++i) {
            count_[i] = int32_t(members_[i].size());
            if (count_[i] == 1) single_rows_.push_back(int32_t(i));
        }
    }

    // Returns the row of a column's fair entry that has the fewest others beside it, or -1.
    int32_t best_row(int32_t place) const {
        double largest = 0;
        for (const Cell& cell : active_[place]) largest = std::max(largest, std::abs(cell.value));
        int32_t best = -1;
        for (const Cell& cell : active_[place])
            if (std::abs(cell.value) >= std::max(fair_pivot * largest, least_pivot))
                if (best < 0 || count_[cell.at] < count_[best]) best = cell.at;
        return best;
    }

    // Returns a row and a place, or -1 for both. Those with one entry cause no fill, and go first.
    std::pair<int32_t, int32_t> choose_pivot() {
        while (!single_columns_.empty()) {
            const int32_t place = single_columns_.back();
            single_columns_.pop_back();
            if (!is_done_[place] && best_row(place) >= 0) return {best_row(place), place};
        }
        while (!single_rows_.empty()) {
            const int32_t i = single_rows_.back();
            single_rows_.pop_back();
            for (int32_t place : members_[i])
                if (count_[i] == 1 && !is_done_[place] && best_row(place) == i) return {i, place};
        }
        left_.erase(std::remove_if(left_.begin(), left_.end(), [&](int32_t k) { return is_done_[k]; }), left_.end());
        work += 2 * int64_t(left_.size());
        std::pair<int32_t, int32_t> best{-1, -1};
        size_t shortest = SIZE_MAX, least_fill = SIZE_MAX, tried = 0;
        for (int32_t place : left_) {
            const size_t length = active_[place].size();
            if (length > shortest || (length == shortest && ++tried >= columns_tried)) continue;
            const int32_t i = best_row(place);
            if (i < 0) continue;
            if (length < shortest) tried = 0;
            shortest = length;
            if (const size_t fill = (length - 1) * size_t(count_[i] - 1); fill < least_fill) {
                least_fill = fill;
                best = {i, place};
            }
        }
        return best;
    }

    // Removes and returns a column's entry in a row.
    double take(int32_t place, int32_t i) {
        std::vector<Cell>& cells = active_[place];
        Cell& own = *std::find_if(cells.begin(), cells.end(), [&](const Cell& cell) { return cell.at == i; });
        const double value = own.value;
        own = cells.back();
        cells.pop_back();
        work += overhead + int64_t(cells.size());
        return value;
    }

    void eliminate(int32_t i, int32_t place) {
        const double pivot = take(place, i);
        const std::vector<Cell>& below = active_[place];
        is_done_[place] = true;
        count_[i] = -1;
        for (const Cell& cell : above_[place]) upper_.add(cell.at, cell.value);
        upper_.close(i, place, pivot);
        for (const Cell& cell : below) {
            multiplier_[cell.at] = cell.value / pivot;
            lower_.add(cell.at, multiplier_[cell.at]);
        }
        if (!below.empty()) lower_.close(i, place, 1);
        for (int32_t other : members_[i]) {
            if (is_done_[other]) continue;
            const double value = take(other, i);
            if (std::abs(value) > noise) above_[other].push_back({i, value});
            if (std::abs(value) > noise && !below.empty()) subtract(other, value, below);
            if (active_[other].size() == 1) single_columns_.push_back(other);
        }
        for (const Cell& cell : below) {
            multiplier_[cell.at] = 0;
            if (--count_[cell.at] == 1) single_rows_.push_back(cell.at);
        }
    }

    void subtract(int32_t place, double times, const std::vector<Cell>& below) {
        for (Cell& cell : active_[place]) {
            cell.value -= times * multiplier_[cell.at];
            seen_[cell.at] = place;
        }
        for (const Cell& cell : below) {
            if (seen_[cell.at] == place) continue;
            active_[place].push_back({cell.at, -times * multiplier_[cell.at]});
            members_[cell.at].push_back(place);
            ++count_[cell.at];
        }
        work += overhead * int64_t(active_[place].size());
    }

    File lower_, upper_, exchanges_;
    int64_t exchanged_work_ = 0, refactor_work_ = 0;
    // Of the elimination: each column's entries in the rows that are left and in those that are done, each row's
    // columns, and how many of those are left, which is -1 once the row is done.
    std::vector<std::vector<Cell>> active_, above_;
    std::vector<std::vector<int32_t>> members_;
    std::vector<int32_t> count_, seen_, left_, single_columns_, single_rows_;
    std::vector<uint8_t> is_done_;
    std::vector<double> multiplier_;
};

}  // namespace pairwright
