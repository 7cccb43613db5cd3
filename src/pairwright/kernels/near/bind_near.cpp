#include "common/binding.hpp"
#include "near/pair_search.hpp"

using namespace pairwright;

NB_MODULE(_near, module) {
    nb::module_::import_("pairwright.kernels._engine");  // registers Stop

    nb::class_<PointTree>(module, "PointTree")
        .def(
            "__init__",
            [](PointTree* self, Array<const double, 2> points, int32_t first, int32_t end, int length, double radius,
               double diameter, double caliper) {
                require(0 <= first && first < end && size_t(end) <= points.shape(0) && points.shape(1) > 0,
                        "PointTree: expected points[n, d] with d > 0, and 0 <= first < end <= n");
                const Metric metric{Metric::Length(length), radius, diameter, caliper};
                nb::gil_scoped_release unlocked;
                new (self) PointTree(points.data(), points.shape(1), first, end, metric);
            },
            "points"_a.noconvert(), "first"_a, "end"_a, "length"_a, "radius"_a, "diameter"_a, "caliper"_a,
            nb::keep_alive<1, 2>())
        .def(
            "pairs",
            [](const PointTree& tree, Array<const double> reach, Array<const int32_t> wants, Array<const int32_t> room,
               Array<const int32_t> home, Array<const int32_t> parent, Array<const double> price,
               Array<const int64_t> known_start, Array<const int32_t> known, bool upwards, size_t most,
               const Stop& stop) {
                const size_t n = reach.size();
                require(wants.size() == n && room.size() == n && home.size() == n && known_start.size() == n + 1 &&
                            size_t(known_start(n)) == known.size() && price.size() == parent.size(),
                        "pairs: expected an entry for each vertex, and a price for each set");
                const NestedSets<double> sets(parent.size(), parent.data(), price.data());
                PairSearch search(tree, sets,
                                  {n, reach.data(), wants.data(), room.data(), home.data(), known_start.data(),
                                   known.data(), upwards});
                bool finished;
                {
                    nb::gil_scoped_release unlocked;
                    finished = search.run(most, stop);
                }
                return nb::make_tuple(finished, to_numpy(std::move(search.seekers)),
                                      to_numpy(std::move(search.partners)), to_numpy(std::move(search.reduced_costs)));
            },
            "reach"_a, "wants"_a, "room"_a, "home"_a, "parent"_a, "price"_a, "known_start"_a, "known"_a, "upwards"_a,
            "most"_a, "stop"_a);
}
