#include <nanobind/stl/tuple.h>

#include "common/binding.hpp"
#include "flow/assignment.hpp"
#include "flow/min_cost_flow.hpp"
#include "flow/nesting.hpp"

using namespace pairwright;
using Doubles = Array<const double>;
using Int32s = Array<const int32_t>;
using Int64s = Array<const int64_t>;

namespace {

template <class T> std::vector<T> copied(const Array<const T>& values) {
    return {values.data(), values.data() + values.size()};
}

auto sides(size_t n, Int32s u, Int32s v) {
    require(u.size() == v.size(), "two_sides: unequal lengths");
    return to_numpy(two_sides(n, u.size(), u.data(), v.data()));
}

auto nest(Array<int32_t> parent, int32_t top, Int32s leaf, Int32s group, int32_t first, Array<bool> waiting,
          bool whole) {
    require(leaf.size() == group.size() && first + waiting.size() < parent.size(), "nest: the arrays do not fit");
    Nesting nesting{parent.size(), leaf.size(), parent.data(), top, leaf.data()};
    return to_numpy(nesting.insert(group.data(), waiting.size(), first, waiting.data(), whole));
}

auto min_cost_flow(Int32s parent, Int64s lo, Int64s hi, Int32s tail, Int32s head, Doubles weight, double scale,
                   double leeway, int64_t bonus, bool largest, Int64s price, Int32s start, const Stop& stop) {
    const size_t nodes = parent.size(), m = weight.size();
    require(nodes >= 2 && lo.size() == nodes - 1 && hi.size() == nodes - 1 && price.size() == nodes - 1 &&
                tail.size() == m && head.size() == m,
            "min_cost_flow: the arrays do not fit together");
    MinCostFlow::Outcome outcome;
    std::vector<int32_t> edges;
    std::vector<int64_t> prices, cut;
    {
        nb::gil_scoped_release released;
        Network network({nodes, m, parent.data(), tail.data(), head.data(), lo.data(), hi.data(), weight.data(), scale,
                         leeway, bonus},
                        price.data(), copied(start));
        MinCostFlow flow(network, stop);
        outcome = flow.solve();
        if (outcome == MinCostFlow::infeasible) cut = network.falls(flow.cut());
        if (outcome == MinCostFlow::optimal && largest) outcome = flow.enlarge();
        edges = network.chosen();
        prices = network.falls(network.price);
    }
    return std::make_tuple(outcome == MinCostFlow::optimal, to_numpy(std::move(edges)), to_numpy(std::move(prices)),
                           to_numpy(std::move(cut)));
}

auto assignment(Array<const double, 2> weight, double sign, double ceiling, double step, double resolution,
                const Stop& stop) {
    require(0 < weight.shape(0) && weight.shape(0) <= weight.shape(1), "assignment: expected a wide matrix");
    Assignment found({weight.shape(0), weight.shape(1), weight.data(), sign, ceiling, step, resolution});
    bool optimal;
    std::vector<double> least;
    {
        nb::gil_scoped_release released;
        optimal = found.solve(stop);
        least = found.least_costs();
    }
    return std::make_tuple(optimal, to_numpy(found.chosen()), to_numpy(std::move(least)), to_numpy(found.price));
}

}  // namespace

NB_MODULE(_flow, module) {
    module.def("assignment", &assignment, "weight"_a, "sign"_a, "ceiling"_a, "step"_a, "resolution"_a, "stop"_a);
    module.def("two_sides", &sides, "n"_a, "u"_a, "v"_a);
    module.def("nest", &nest, "parent"_a.noconvert(), "top"_a, "leaf"_a, "group"_a, "first"_a, "waiting"_a.noconvert(),
               "whole"_a);
    module.def("min_cost_flow", &min_cost_flow, "parent"_a, "lo"_a, "hi"_a, "tail"_a, "head"_a, "weight"_a, "scale"_a,
               "leeway"_a, "bonus"_a, "largest"_a, "price"_a, "start"_a, "stop"_a);
}
