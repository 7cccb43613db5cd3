#include <nanobind/stl/tuple.h>

#include "common/binding.hpp"
#include "linear/cutting.hpp"
#include "linear/search_tree.hpp"
#include "program/held_columns.hpp"

using namespace pairwright;

namespace {

Columns<true> hard_rows(const HeldColumns& held) {
    const Columns<true> program{held.view};
    require(held.weighted || program.rows == 0, "expected an amount for each entry");
    for (size_t i = 0; i < program.rows; ++i) require(program.is_hard(i), "expected hard rows");
    return program;
}

auto cut(const HeldColumns& held, Int64s awake, double floor, double jitter, int64_t work, const Stop& stop) {
    const Columns<true> program = hard_rows(held);
    require(within(awake, program.count), "cut: an awake column is not in the program");
    Simplex simplex(program, jitter);
    Cutting cutting(simplex);
    std::vector<int64_t> row, column;
    std::vector<double> amount;
    {
        nb::gil_scoped_release released;
        std::fill_n(simplex.upper.begin(), program.count, 0.0);
        for (size_t k = 0; k < awake.size(); ++k) simplex.upper[awake(k)] = 1;
        cutting.run(floor, work, stop);
        for (size_t j = 0; j < program.count; ++j)
            for (auto entry : simplex.entries[j]) {
                if (size_t(entry.at) < program.rows) continue;
                row.push_back(entry.at - int64_t(program.rows));
                column.push_back(int64_t(j));
                amount.push_back(entry.amount);
            }
    }
    auto of_cuts = [&](const std::vector<double>& limits) {
        return to_numpy(std::vector<double>(limits.begin() + program.count + program.rows, limits.end()));
    };
    simplex.x.resize(program.count);
    return std::make_tuple(cutting.bound, to_numpy(simplex.price), to_numpy(simplex.lead), to_numpy(simplex.x),
                           std::make_tuple(to_numpy(row), to_numpy(column), to_numpy(amount), of_cuts(simplex.lower),
                                           of_cuts(simplex.upper)));
}

}  // namespace

NB_MODULE(_linear, module) {
    nb::module_::import_("pairwright.kernels._engine");
    module.def("cut", cut, "program"_a, "awake"_a, "floor"_a, "jitter"_a, "work"_a, "stop"_a);
    nb::class_<SearchTree>(module, "SearchTree")
        .def(
            "__init__",
            [](SearchTree* self, const HeldColumns& held, double jitter) {
                new (self) SearchTree(hard_rows(held), jitter);
            },
            "program"_a, "jitter"_a, nb::keep_alive<1, 2>())
        .def(
            "run",
            [](SearchTree& self, double floor, double margin, int64_t work, int threads, const Stop& stop) {
                const int64_t before = self.work;
                double bound;
                auto best = unlocked([&] {
                    bound = self.run(floor, margin, work, std::max(threads, 1), stop);
                    return self.best;
                });
                return std::make_tuple(self.found, best, bound, self.work - before);
            },
            "floor"_a, "margin"_a, "work"_a, "threads"_a, "stop"_a)
        .def_prop_ro("is_full", &SearchTree::is_full);
}
