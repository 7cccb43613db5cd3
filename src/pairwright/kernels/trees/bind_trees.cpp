#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "common/binding.hpp"
#include "plans/chain.hpp"
#include "plans/forest.hpp"
#include "trees/shares.hpp"

using namespace pairwright;

namespace {

using Indices = Array<const int32_t>;
using Vector = Array<const double>;
using Table = Array<const double, 2>;
using Unlocked = nb::gil_scoped_release;

struct Minors {
    std::vector<Minor> each;
    size_t r() const { return each.size(); }
    size_t k() const { return each[0].open.size(); }
    template <class T> bool fits(const T& table) const { return table.shape(0) == r() && table.shape(1) == k(); }
};

UnionFind joined(size_t n, Indices u, Indices v) {
    require(u.size() == v.size(), "expected u[m] and v[m]");
    UnionFind sets(n);
    for (size_t e = 0; e < u.size(); ++e) sets.join(u(e), v(e));
    return sets;
}

nb::object edges_or_none(std::optional<std::vector<int32_t>> edges) {
    return edges ? nb::cast(to_numpy(std::move(*edges))) : nb::none();
}

void bind_spanning(nb::module_& module) {
    module.def("components", [](size_t n, Indices u, Indices v) { return to_numpy(joined(n, u, v).labels()); });

    module.def(
        "best_forests",
        [](size_t n, Indices u, Indices v, Table weight, Array<int32_t, 2> kept, size_t threads, const Stop& stop) {
            const size_t r = weight.shape(0), m = u.size(), room = kept.shape(1);
            require(v.size() == m && weight.shape(1) == m && kept.shape(0) == r, "expected weight[r, m], kept[r, :]");
            require(room + 1 >= n, "kept has no room for a tree");
            Unlocked unlocked;
            std::atomic<bool> finished{true};
            parallel_for(r, threads_for(r * m, threads), [&](size_t s) {
                if (!finished ||
                    !Kruskal(u.data(), v.data(), n, stop).run(m, weight.data() + s * m, kept.data() + s * room))
                    finished = false;
            });
            return finished.load();
        },
        "n"_a, "u"_a, "v"_a, "weight"_a, "kept"_a.noconvert(), "threads"_a, "stop"_a);

    module.def(
        "keep_acyclic",
        [](size_t n, Indices u, Indices v, Indices fixed, Array<const int32_t, 2> edges, Array<bool, 2> kept,
           size_t threads) {
            require(u.size() == v.size() && edges.shape(0) == kept.shape(0) && edges.shape(1) == kept.shape(1),
                    "expected edges and kept of one shape");
            Unlocked unlocked;
            UnionFind start(n);
            for (size_t k = 0; k < fixed.size(); ++k) start.join(u(fixed(k)), v(fixed(k)));
            parallel_for(edges.shape(0), threads_for(edges.size(), threads), [&](size_t s) {
                UnionFind sets = start;
                for (size_t k = 0; k < edges.shape(1); ++k)
                    kept(s, k) = edges(s, k) >= 0 && sets.join(u(edges(s, k)), v(edges(s, k)));
            });
        },
        "n"_a, "u"_a, "v"_a, "fixed"_a, "edges"_a, "kept"_a.noconvert(), "threads"_a);
}

void bind_minors(nb::module_& module) {
    nb::class_<Minors>(module, "Minors")
        .def("__init__",
             [](Minors* self, size_t n, Indices u, Indices v, Array<const int32_t, 2> forests, Table gain,
                Indices open) {
                 require(u.size() == v.size() && forests.shape(0) > 0 && forests.shape(0) == gain.shape(0) &&
                             forests.shape(1) == gain.shape(1),
                         "expected forests and gain of one shape");
                 Unlocked unlocked;
                 std::vector<Minor> each(forests.shape(0));
                 std::vector<Ends> ends;
                 for (size_t k = 0; k < open.size(); ++k) ends.push_back({u(open(k)), v(open(k))});
                 for (size_t s = 0; s < each.size(); ++s) {
                     each[s].n = n;
                     each[s].open = ends;
                     for (size_t k = 0; k < forests.shape(1) && forests(s, k) >= 0; ++k)
                         each[s].later.push_back({{u(forests(s, k)), v(forests(s, k))}, gain(s, k)});
                 }
                 new (self) Minors{std::move(each)};
             })
        .def("decide",
             [](const Minors& self, Array<const int8_t> choice, size_t threads) {
                 require(choice.size() == self.k(), "expected choice[k]");
                 Unlocked unlocked;
                 Minors rest{std::vector<Minor>(self.r())};
                 std::vector<double> gains(self.r());
                 parallel_for(self.r(), threads_for(self.r() * self.k(), threads),
                              [&](size_t s) { gains[s] = self.each[s].decide(choice.data(), rest.each[s]); });
                 double gain = std::accumulate(gains.begin(), gains.end(), 0.0);
                 return std::pair(gain == -kInfinity ? std::nullopt : std::optional(std::move(rest)), gain);
             })
        .def(
            "repair",
            [](const Minors& self, Indices order, Array<bool> taken) {
                require(order.size() == self.k() && taken.size() == self.k(), "expected order[k] and taken[k]");
                Unlocked unlocked;
                UnionFind sets(self.each[0].n);  // the open edges have the same cycles in every scenario
                for (size_t k = 0; k < self.k(); ++k) {
                    Ends ends = self.each[0].open[order(k)];
                    taken(order(k)) = taken(order(k)) && sets.join(ends.a, ends.b);
                }
                for (const Minor& minor : self.each) minor.connect(order.data(), taken.data());
            },
            "order"_a, "taken"_a.noconvert())
        .def("parts",
             [](const Minors& self, const Stop& stop) {
                 UnionFind parts(self.k());
                 {
                     Unlocked unlocked;
                     for (size_t s = 0; s < self.r() && parts.sets() > 1 && !stop.reached(); ++s)
                         self.each[s].entangle(parts, stop);
                 }
                 return to_numpy(parts.labels());
             })
        .def(
            "thresholds",
            [](const Minors& self, Table share, Array<double, 2> out, size_t threads, const Stop& stop) {
                require(self.fits(share) && self.fits(out), "expected share[r, k] and out[r, k]");
                Unlocked unlocked;
                std::atomic<bool> finished{true};
                parallel_for(self.r(), threads_for(self.r() * self.k(), threads), [&](size_t s) {
                    if (stop.reached()) finished = false;
                    else self.each[s].thresholds(share.data() + s * self.k(), out.data() + s * self.k());
                });
                return finished.load();
            },
            "share"_a, "out"_a.noconvert(), "threads"_a, "stop"_a)
        .def(
            "descend",
            [](const Minors& self, Vector gain, Table low, Table high, Vector pace, Array<double, 2> share,
               Array<double> usage, size_t steps, double target, double enough, size_t threads, const Stop& stop) {
                require(self.fits(low) && self.fits(high) && self.fits(share) && gain.size() == self.k() &&
                            usage.size() == self.k() && pace.size() == self.r(),
                        "expected tables of r by k");
                Unlocked unlocked;
                return ShareDescent(self.each, gain.data(), low.data(), high.data(), pace.data(), share.data(), threads)
                    .run(steps, target, enough, stop, share.data(), usage.data());
            },
            "gain"_a, "low"_a, "high"_a, "pace"_a, "share"_a.noconvert(), "usage"_a.noconvert(), "steps"_a, "target"_a,
            "enough"_a, "threads"_a, "stop"_a);
}

void bind_forest_matchings(nb::module_& module) {
    module.def("peel", [](size_t n, Indices u, Indices v) {
        require(u.size() == v.size(), "expected u[m] and v[m]");
        std::vector<int32_t> child, order = peel(n, u.size(), u.data(), v.data(), child);
        return std::pair(to_numpy(std::move(order)), to_numpy(std::move(child)));
    });

    module.def(
        "match_forests",
        [](size_t n, Indices child, Indices parent, Table gain, Array<bool, 2> chosen, size_t threads) {
            const size_t r = gain.shape(0), m = child.size();
            require(parent.size() == m && gain.shape(1) == m && chosen.shape(0) == r && chosen.shape(1) == m,
                    "expected gain[r, m] and chosen[r, m]");
            Unlocked unlocked;
            parallel_for(r, threads_for(r * m, threads), [&](size_t s) {
                match_forest({n, m, child.data(), parent.data()}, gain.data() + s * m, chosen.data() + s * m);
            });
        },
        "n"_a, "child"_a, "parent"_a, "gain"_a, "chosen"_a.noconvert(), "threads"_a);

    module.def("best_chain", [](Vector now, Table later, const Stop& stop) {
        require(later.shape(0) == now.size(), "expected now[m] and later[m, r]");
        return edges_or_none([&] {
            Unlocked unlocked;
            return best_chain(now.size(), later.shape(1), now.data(), later.data(), stop);
        }());
    });

    module.def("best_forest", [](size_t n, Indices child, Indices parent, Vector now, Table later, const Stop& stop) {
        const size_t m = child.size();
        require(parent.size() == m && now.size() == m && later.shape(0) == m && later.shape(1) <= 16,
                "expected now[m] and later[m, r] with r <= 16");
        return edges_or_none([&] {
            Unlocked unlocked;
            return best_forest({n, m, child.data(), parent.data()}, later.shape(1), now.data(), later.data(), stop);
        }());
    });
}

}  // namespace

NB_MODULE(_trees, module) {
    nb::module_::import_("pairwright.kernels._engine");  // defines Stop
    bind_spanning(module);
    bind_minors(module);
    bind_forest_matchings(module);
}
