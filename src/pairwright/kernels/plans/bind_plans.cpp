#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/vector.h>

#include "common/binding.hpp"
#include "common/parallel.hpp"
#include "plans/prices.hpp"
#include "plans/scenario_matchings.hpp"

using namespace pairwright;
using Int32s = Array<const int32_t>;

namespace {

void bind_matchings(nb::module_& module) {
    module.def(
        "scenario_matchings",
        [](Int32s u, Int32s v, Array<const double, 2> gain, Array<const int8_t> demand, size_t threads,
           const Stop& stop) {
            const size_t r = gain.shape(0), m = u.size();
            require(v.size() == m && gain.shape(1) == m, "scenario_matchings: expected u[m], v[m], gain[r, m]");
            std::vector<int64_t> start{0}, edges;
            {
                nb::gil_scoped_release unlocked;
                std::vector<std::vector<int64_t>> found(r);
                parallel_for(r, threads, [&](size_t s) {
                    found[s] = scenario_matching(demand.size(), m, u.data(), v.data(), gain.data() + s * m,
                                                 demand.data(), stop);
                });
                for (const auto& matching : found) {
                    edges.insert(edges.end(), matching.begin(), matching.end());
                    start.push_back(int64_t(edges.size()));
                }
            }
            return std::make_pair(to_numpy(std::move(start)), to_numpy(std::move(edges)));
        },
        "u"_a, "v"_a, "gain"_a, "demand"_a, "threads"_a, "stop"_a);
}

void bind_reweightings(nb::module_& module) {
    nb::class_<Reweightings>(module, "Reweightings")
        .def(
            "__init__",
            [](Reweightings* self, Array<const double> low, Array<const double> high) {
                require(low.size() == high.size(), "Reweightings: expected low[r], high[r]");
                new (self) Reweightings(low.size(), low.data(), high.data());
            },
            "low"_a, "high"_a)
        .def(
            "descend",
            [](const Reweightings& self, Array<const double> start, Array<const double> outcome, double length) {
                const size_t r = self.pace.size();
                require(start.size() == r && outcome.size() == r, "descend: expected start[r], outcome[r]");
                std::vector<double> moved(start.data(), start.data() + r);
                self.descend(outcome.data(), length, moved.data());
                return to_numpy(std::move(moved));
            },
            "start"_a, "outcome"_a, "length"_a);
}

void bind_relaxation(nb::module_& module) {
    nb::class_<PlanPoint>(module, "Point")
        .def(nb::init<const Lanes&>(), "lanes"_a)
        .def("cover", [](const PlanPoint& self) { return to_numpy(self.cover); });

    nb::class_<PlanBound>(module, "Bound")
        .def_ro("bound", &PlanBound::bound)
        .def_ro("estimate", &PlanBound::estimate)
        .def_ro("rounds", &PlanBound::rounds)
        .def_ro("point", &PlanBound::point)
        .def("proof", [](const PlanBound& self) { return to_numpy(self.proof); })
        .def("reweighting", [](const PlanBound& self) { return to_numpy(self.reweighting); })
        .def("loss", [](const PlanBound& self) { return to_numpy(self.loss); });

    nb::class_<Lanes>(module, "Lanes")
        .def(
            "__init__",
            [](Lanes* self, size_t n, Int32s u, Int32s v, Array<const double> now, Array<const double, 2> later,
               Array<const double> probability, const Reweightings& reweightings, const Stop& stop) {
                const size_t m = u.size(), r = probability.size();
                require(v.size() == m && now.size() == m && later.shape(0) == r && later.shape(1) == m && r > 0 &&
                            reweightings.pace.size() == r && n * (r + 1) < INT32_MAX,
                        "Lanes: expected u[m], v[m], now[m], later[r, m], probability[r]");
                nb::gil_scoped_release unlocked;
                new (self) Lanes(n, m, r, u.data(), v.data(), now.data(), later.data(), probability.data(),
                                 reweightings, stop);
            },
            "n"_a, "u"_a, "v"_a, "now"_a, "later"_a, "probability"_a, "reweightings"_a, "stop"_a)
        .def(
            "relax",
            [](const Lanes& self, const std::vector<const PlanPoint*>& starts, Array<const int8_t, 2> fixed,
               double cutoff, double patience, double step, int rounds, bool odd_sets, size_t threads,
               const Stop& stop) {
                require(!self.stopped && rounds > 0, "relax: expected finished lanes and at least one round");
                require(fixed.shape(0) == starts.size() && fixed.shape(1) == self.n, "relax: expected fixed[k, n]");
                for (const PlanPoint* start : starts)
                    require(start && start->cover.size() == self.n && start->price.size() == self.n * self.width,
                            "relax: a start belongs to other lanes");
                nb::gil_scoped_release unlocked;
                std::vector<PlanBound> results(starts.size());
                parallel_for(starts.size(), threads, [&](size_t k) {
                    results[k] = PlanRelaxation(self, *starts[k], fixed.data() + k * self.n)
                                     .solve({cutoff, patience, step, rounds, odd_sets}, stop);
                });
                return results;
            },
            "starts"_a, "fixed"_a, "cutoff"_a, "patience"_a, "step"_a, "rounds"_a, "odd_sets"_a, "threads"_a, "stop"_a);
}

}  // namespace

NB_MODULE(_plans, module) {
    nb::module_::import_("pairwright.kernels._engine");  // defines Stop
    bind_matchings(module);
    bind_reweightings(module);
    bind_relaxation(module);
}
