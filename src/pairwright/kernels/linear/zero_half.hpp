// Zero-half cuts (Caprara and Fischetti, 1996): add up some rows, halve the sum, and round down. A matching's odd-set
// rows are of this kind, and so are their relatives under capacities and quotas. The rows to add are found by
// elimination modulo 2 (Koster, Zymolka and Kutschka, 2009). Whichever are chosen, the cut holds, as it is worked
// out in whole numbers.
#pragma once
#include <algorithm>
#include <cmath>
#include <vector>

#include "linear/simplex.hpp"

namespace pairwright {

class ZeroHalf {
public:
    int64_t work = 0;

    explicit ZeroHalf(const Simplex& simplex) : simplex_(simplex), members_(simplex.rows()), total_(simplex.count) {
        const size_t count = simplex.count;
        for (size_t j = 0; j < count; ++j) {
            for (auto [i, amount] : simplex.entries[j]) members_[i].push_back({int32_t(j), amount});
            work += 4 * int64_t(simplex.entries[j].size());
        }
        for (auto [j, _] : simplex.basis())
            if (distance(j) > whole) terms_.push_back({distance(j), j});
        std::sort(terms_.rbegin(), terms_.rend());
        words_ = terms_.size() / 64 + 1;
        std::vector<Bits> sums(simplex.rows(), Bits(words_ + simplex.rows() / 64 + 1));
        std::vector<bool> is_touched(simplex.rows());
        for (size_t k = 0; k < terms_.size(); ++k)
            for (auto [i, amount] : simplex.entries[terms_[k].second])
                if (is_odd(amount)) {
                    flip(sums[i], k);
                    is_touched[i] = true;
                }
        for (size_t j = 0; j < simplex.x.size(); ++j)
            if (is_odd(nearest(j)))
                for (auto [i, amount] : simplex.entries[j])
                    if (is_odd(amount)) flip(sums[i], terms_.size());
        for (size_t i = 0; i < simplex.rows(); ++i) {
            if (!is_touched[i] || distance(count + i) > 1 - least_violation) continue;
            flip(sums[i], 64 * words_ + i);
            sums_.push_back(std::move(sums[i]));
        }
    }

    // Returns up to so many cuts that the simplex's point breaks, the sums of fewest rows first.
    std::vector<Simplex::Row> separate(size_t most) {
        eliminate();
        std::sort(found_.begin(), found_.end());
        found_.erase(std::unique(found_.begin(), found_.end()), found_.end());
        std::vector<Simplex::Row> cuts;
        for (size_t k = 0; k < std::min(found_.size(), tries_a_cut * most) && cuts.size() < most; ++k) {
            Simplex::Row row = cut(found_[k].second);
            if (!row.entries.empty()) cuts.push_back(std::move(row));
        }
        return cuts;
    }

private:
    // A sum of rows modulo 2: a bit for each term, one for its constant, and from word `words_` on one for each row.
    using Bits = std::vector<uint64_t>;
    static constexpr double whole = 1e-6, least_violation = 0.02;
    static constexpr int64_t largest_amount = 1000;  // larger ones would trouble the simplex
    // Denser cuts slow it more than they help.
    static constexpr size_t short_row = 50, columns_an_entry = 7;
    static constexpr size_t tries_a_cut = 2;

    static bool is_odd(double number) { return int64_t(number) & 1; }
    static bool has(const Bits& bits, size_t k) { return bits[k / 64] >> k % 64 & 1; }
    static void flip(Bits& bits, size_t k) { bits[k / 64] ^= uint64_t(1) << k % 64; }

    // Each variable is measured from its nearer limit. A column's limits are 0 and 1, whatever it is fixed to.
    double lower(size_t j) const { return j < simplex_.count ? 0 : simplex_.lower[j]; }
    double upper(size_t j) const { return j < simplex_.count ? 1 : simplex_.upper[j]; }
    bool is_high(size_t j) const { return 2 * simplex_.x[j] >= lower(j) + upper(j); }
    double nearest(size_t j) const { return is_high(j) ? upper(j) : lower(j); }
    double distance(size_t j) const { return std::abs(simplex_.x[j] - nearest(j)); }

    // Clears each term, the furthest from its limit first, from all sums but one, which is then set aside.
    void eliminate() {
        std::vector<bool> is_pivot(sums_.size());
        for (const Bits& sum : sums_) consider(sum);
        for (size_t k = 0; k < terms_.size(); ++k) {
            size_t pivot = sums_.size();
            for (size_t s = 0; s < sums_.size(); ++s)
                if (!is_pivot[s] && has(sums_[s], k) && (pivot == sums_.size() || size(sums_[s]) < size(sums_[pivot])))
                    pivot = s;
            if (pivot == sums_.size()) continue;
            is_pivot[pivot] = true;
            for (size_t s = 0; s < sums_.size(); ++s) {
                if (s == pivot || !has(sums_[s], k)) continue;
                for (size_t w = 0; w < sums_[s].size(); ++w) sums_[s][w] ^= sums_[pivot][w];
                work += 4 * int64_t(sums_[s].size());
                consider(sums_[s]);
            }
        }
    }

    int size(const Bits& sum) const {
        int rows = 0;
        for (size_t w = words_; w < sum.size(); ++w) rows += __builtin_popcountll(sum[w]);
        return rows;
    }

    // A sum with an odd constant needs its odd terms to add up to 1 at least.
    void consider(const Bits& sum) {
        if (!has(sum, terms_.size())) return;
        double violation = 1;
        for (size_t w = 0; w < words_; ++w)
            for (uint64_t bits = sum[w]; bits; bits &= bits - 1) {
                const size_t k = 64 * w + __builtin_ctzll(bits);
                if (k < terms_.size() && (violation -= terms_[k].first) < least_violation) return;
            }
        found_.emplace_back(size(sum), sum);
    }

    // Returns a row without entries if it would be too dense, or its amounts too large.
    Simplex::Row cut(const Bits& sum) {
        const size_t count = simplex_.count;
        double limit = 0;
        for (size_t i = 0; i < simplex_.rows(); ++i) {
            if (!has(sum, 64 * words_ + i)) continue;
            const int32_t sign = is_high(count + i) ? 1 : -1;
            limit += sign * nearest(count + i);
            for (auto [j, amount] : members_[i]) total_[j] += sign * int64_t(amount);
            work += int64_t(members_[i].size());
        }
        Simplex::Row row{{}, 0, 0};
        bool is_modest = true;
        for (size_t j = 0; j < count; ++j) {
            int64_t amount = std::exchange(total_[j], 0);
            if (amount & 1) {
                amount += is_high(j) ? 1 : -1;
                limit += nearest(j);
            }
            if (amount == 0) continue;
            is_modest = is_modest && std::abs(amount) <= largest_amount;
            row.entries.push_back({int32_t(j), float(amount / 2)});
            row.lo += double(std::min<int64_t>(amount / 2, 0));
        }
        work += 2 * int64_t(count);
        row.hi = std::floor(limit / 2);
        row.lo = std::min(row.lo, row.hi);
        const bool is_sparse = row.entries.size() <= short_row + count / columns_an_entry;
        return is_modest && is_sparse ? row : Simplex::Row{};
    }

    const Simplex& simplex_;
    std::vector<std::pair<double, int32_t>> terms_;  // the variables that are at neither limit, and how far
    size_t words_;
    std::vector<Bits> sums_;
    std::vector<std::pair<int, Bits>> found_;           // with the number of its rows
    std::vector<std::vector<Simplex::Entry>> members_;  // of each row
    std::vector<int64_t> total_;
};

}  // namespace pairwright
