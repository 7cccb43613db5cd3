#include "common/binding.hpp"
#include "common/union_find.hpp"
#include "matching/barrier.hpp"
#include "matching/inside.hpp"
#include "matching/odd_cuts.hpp"

using namespace pairwright;

NB_MODULE(_rounding, module) {
    nb::module_::import_("pairwright.kernels._engine");  // registers Stop

    module.def(
        "odd_cuts",
        [](size_t n, Array<const int32_t> u, Array<const int32_t> v, Array<const double> x, const Stop& stop) {
            require(v.size() == u.size() && x.size() == u.size(), "odd_cuts: expected shapes u[m], v[m], x[m]");
            VertexSets sets;
            {
                nb::gil_scoped_release unlocked;
                sets = OddCuts(n, u.size(), u.data(), v.data(), x.data()).violated(stop);
            }
            return nb::make_tuple(to_numpy(std::move(sets.start)), to_numpy(std::move(sets.members)));
        },
        "n"_a, "u"_a, "v"_a, "x"_a, "stop"_a);

    module.def(
        "edges_inside",
        [](size_t n, Array<const int32_t> u, Array<const int32_t> v, Array<const int64_t> start,
           Array<const int32_t> members) {
            require(v.size() == u.size() && start.size() && size_t(start(start.size() - 1)) == members.size(),
                    "edges_inside: expected shapes u[m], v[m], start[sets + 1], members[start[sets]]");
            Incidences found;
            {
                nb::gil_scoped_release unlocked;
                found = edges_inside(n, u.size(), u.data(), v.data(), start.size() - 1, start.data(), members.data());
            }
            return nb::make_tuple(to_numpy(std::move(found.set)), to_numpy(std::move(found.edge)));
        },
        "n"_a, "u"_a, "v"_a, "start"_a, "members"_a);

    // Vertex a has two copies, 2a and 2a + 1, one for each side. Only an odd cycle can connect them.
    module.def(
        "is_bipartite",
        [](size_t n, Array<const int32_t> u, Array<const int32_t> v) {
            require(v.size() == u.size(), "is_bipartite: expected shapes u[m], v[m]");
            nb::gil_scoped_release unlocked;
            UnionFind copies(2 * n);
            for (size_t e = 0; e < u.size(); ++e) {
                if (copies.find(2 * u(e)) == copies.find(2 * v(e))) return false;
                copies.join(2 * u(e), 2 * v(e) + 1);
                copies.join(2 * u(e) + 1, 2 * v(e));
            }
            return true;
        },
        "n"_a, "u"_a, "v"_a);

    module.def(
        "barrier",
        [](Array<const bool> needed, Array<const int32_t> u, Array<const int32_t> v, bool whole, const Stop& stop) {
            require(v.size() == u.size(), "barrier: expected shapes needed[n], u[m], v[m]");
            std::vector<int32_t> roles;
            {
                nb::gil_scoped_release unlocked;
                roles = Barrier(needed.size(), u.size(), u.data(), v.data(), needed.data()).run(whole, stop);
            }
            return to_numpy(std::move(roles));
        },
        "needed"_a, "u"_a, "v"_a, "whole"_a, "stop"_a);
}
