#include <nanobind/stl/tuple.h>

#include "common/binding.hpp"
#include "matching/priced_matching.hpp"
#include "program/annealing.hpp"
#include "program/branching.hpp"
#include "program/held_columns.hpp"
#include "program/multipliers.hpp"
#include "program/repair.hpp"

using namespace pairwright;

namespace {

void bind_columns(nb::module_& module) {
    nb::class_<HeldColumns>(module, "Columns")
        .def(nb::init<Doubles, Int64s, Int32s, Doubles, Doubles, Doubles, Doubles, Doubles>(), "gain"_a, "start"_a,
             "row"_a, "lo"_a, "hi"_a, "amount"_a, "penalty"_a, "typical"_a)
        .def(
            "reduced_cost",
            [](const HeldColumns& self, Doubles price) {
                require(price.size() == self.view.rows, "reduced_cost: expected a price for each row");
                auto work = [&](const auto& program) { return reduced_cost(program, price.data()); };
                return unlocked([&] { return self.visit(work); });
            },
            "price"_a)
        .def(
            "greedy",
            [](const HeldColumns& self, Int64s order) {
                require(within(order, self.view.count), "greedy: no such column");
                auto work = [&](const auto& program) { return greedy(program, order.data(), order.size()); };
                return unlocked([&] { return self.visit(work); });
            },
            "order"_a)
        .def(
            "update_multipliers",
            [](const HeldColumns& self, Int64s core, Doubles rho, Array<double> x, Array<double> price, int updates,
               const Stop& stop) {
                const ProgramArrays& view = self.view;
                require(within(core, view.count) && x.size() == view.count && rho.size() == view.rows &&
                            price.size() == view.rows,
                        "update_multipliers: the arrays do not fit the program");
                nb::gil_scoped_release released;
                self.visit([&](const auto& program) {
                    update_multipliers(program, core.data(), core.size(), rho.data(), x.data(), price.data(), updates,
                                       stop);
                });
            },
            "core"_a, "rho"_a, "x"_a.noconvert(), "price"_a.noconvert(), "updates"_a, "stop"_a)
        .def(
            "anneal",
            [](const HeldColumns& self, Doubles price, Int64s start, Doubles heat, Doubles penalty, int64_t work,
               double enough, uint64_t seed, const Stop& stop) {
                require(heat.size() == penalty.size(), "anneal: expected a penalty for each heat");
                return self.search(price, start, [&](auto& state) {
                    Annealer annealer(state, seed);
                    for (size_t k = 0; k < heat.size() && state.best_value < enough && !stop.reached(); ++k)
                        annealer.run(heat(k), penalty(k), work, enough, stop);
                });
            },
            "price"_a, "start"_a, "heat"_a, "penalty"_a, "work"_a, "enough"_a, "seed"_a, "stop"_a)
        .def(
            "repair",
            [](const HeldColumns& self, Doubles price, Int64s start, Doubles penalty, int64_t work, double enough,
               const Stop& stop) {
                return self.search(price, start, [&](auto& state) {
                    Repair repair(state);
                    for (size_t k = 0; k < penalty.size() && state.best_value < enough && !stop.reached(); ++k)
                        repair.run(penalty(k), work, enough, stop);
                });
            },
            "price"_a, "start"_a, "penalty"_a, "work"_a, "enough"_a, "stop"_a)
        .def(
            "decompose",
            [](const HeldColumns& self, Int64s kept, Array<double> price, Array<double> usage, Array<double> lead,
               int steps, int patience, double target, const Stop& stop) {
                require(usage.size() == self.view.count && lead.size() == self.view.count,
                        "decompose: expected a usage and a lead for each column");
                Decomposition relaxation = self.decomposition(kept, price.data(), price.size());
                nb::gil_scoped_release released;
                relaxation.restate();
                const double bound = relaxation.descend(steps, patience, {target, HUGE_VAL}, target, stop, [] {});
                const std::vector<double>& loss = relaxation.losses();
                for (size_t k = 0; k < loss.size(); ++k)
                    lead(relaxation.items[k].column) = relaxation.items[k].taken ? loss[k] : -loss[k];
                std::copy(relaxation.price.begin(), relaxation.price.end(), price.data());
                std::copy(relaxation.usage.begin(), relaxation.usage.end(), usage.data());
                return bound;
            },
            "kept"_a, "price"_a.noconvert(), "usage"_a.noconvert(), "lead"_a.noconvert(), "steps"_a, "patience"_a,
            "target"_a, "stop"_a)
        .def(
            "branch",
            [](const HeldColumns& self, Int64s kept, Doubles price, double floor, double margin, double reach,
               bool dive, int steps, int64_t work, const Stop& stop) {
                Decomposition relaxation = self.decomposition(kept, price.data(), price.size());
                Branching search(Columns<true>{self.view}, relaxation, {floor, margin, reach, dive, steps});
                bool complete;
                auto best = unlocked([&] {
                    complete = search.run(work, stop);
                    return search.best;
                });
                return std::make_tuple(search.found, best, complete, relaxation.work);
            },
            "kept"_a, "price"_a, "floor"_a, "margin"_a, "reach"_a, "dive"_a, "steps"_a, "work"_a, "stop"_a);
}

void bind_matching(nb::module_& module) {
    module.def(
        "weighted_matching",
        [](Int32s u, Int32s v, Doubles gain, Int64s bonus, double scale, Int64s dual, Int32s start, const Stop& stop) {
            const size_t n = bonus.size(), m = gain.size();
            require(u.size() == m && v.size() == m && (dual.size() == n || dual.size() == 0) && within(start, m),
                    "weighted_matching: expected u[m], v[m], gain[m], bonus[n], and dual[n] or none");
            PricedMatching matching({int32_t(n), m, u.data(), v.data(), gain.data(), bonus.data(), scale});
            Blossom& found = matching.blossom;
            found.dual.assign(dual.data(), dual.data() + dual.size());
            bool optimal;
            auto edges = unlocked([&] {
                optimal = matching.solve({start.data(), start.data() + start.size()}, stop);
                std::vector<int64_t> chosen;
                for (size_t end = 0; end < n; ++end)
                    if (found.matched[end] >= 0 && size_t(u(matching.core[found.matched[end]])) == end)
                        chosen.push_back(matching.core[found.matched[end]]);
                std::sort(chosen.begin(), chosen.end());
                return chosen;
            });
            return std::make_tuple(optimal, edges, to_numpy(found.dual), to_numpy(found.home),
                                   to_numpy(found.set_parent), to_numpy(found.set_dual));
        },
        "u"_a, "v"_a, "gain"_a, "bonus"_a, "scale"_a, "dual"_a, "start"_a, "stop"_a);

    module.def(
        "shared_prices",
        [](Int32s a, Int32s b, Int32s parent, Doubles price) {
            require(a.size() == b.size() && parent.size() == price.size(), "shared_prices: unequal lengths");
            return unlocked([&] {
                const NestedSets<double> sets(parent.size(), parent.data(), price.data());
                std::vector<double> shared(a.size());
                for (size_t e = 0; e < a.size(); ++e) shared[e] = sets.shared(a(e), b(e));
                return shared;
            });
        },
        "a"_a, "b"_a, "parent"_a, "price"_a);
}

}  // namespace

NB_MODULE(_engine, module) {
    nb::set_leak_warnings(false);  // the command skips the last collection, so objects may outlive it
    nb::class_<Stop>(module, "Stop")
        .def(nb::init<double>(), "seconds"_a)
        .def("within", &Stop::within, "seconds"_a)
        .def("expire", &Stop::expire)
        .def("interrupt", &Stop::interrupt)
        .def("interrupted", &Stop::interrupted)
        .def("remaining", &Stop::remaining)
        .def("reached", &Stop::reached);
    bind_columns(module);
    bind_matching(module);
}
