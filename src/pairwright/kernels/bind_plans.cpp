#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "binding.hpp"
#include "parallel.hpp"
#include "scenario_matchings.hpp"

using namespace pairwright;
using Int32s = Array<const int32_t>;

namespace {

void bind_matchings(nb::module_& module) {
    module.def("scenario_matchings", [](Int32s u, Int32s v, Array<const double, 2> gain, Array<const int8_t> demand,
                                        size_t threads, const Stop& stop) {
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
    }, "u"_a, "v"_a, "gain"_a, "demand"_a, "threads"_a, "stop"_a);
}

}  // namespace

NB_MODULE(_plans, module) {
    nb::module_::import_("pairwright.kernels._engine");  // defines Stop
    bind_matchings(module);
}
