#include <nanobind/stl/optional.h>

#include <string>

#include "common/binding.hpp"
#include "text/cells.hpp"

using namespace pairwright;
using Cells = Array<const Cell>;

namespace {

// Lets Ctrl-C through once in a million cells, which is at most a tenth of a second.
class Signals {
public:
    void operator()() {
        if (++cells_ % (1 << 20) == 0) check();
    }

private:
    static void check() {
        nb::gil_scoped_acquire locked;
        if (PyErr_CheckSignals() != 0) throw nb::python_error();
    }
    size_t cells_ = 0;
};

std::string_view view(const nb::bytes& text) { return {text.c_str(), text.size()}; }

nb::list strings(std::string_view text, const Cell* cells, size_t count) {
    nb::list found;
    Signals poll;
    for (size_t row = 0; row < count; ++row) {
        poll();
        std::string own(content(text, cells[row]));
        for (size_t at = own.find("\"\""); at != own.npos; at = own.find("\"\"", at + 1)) own.erase(at, 1);
        found.append(nb::str(own.data(), own.size()));
    }
    return found;
}

}  // namespace

NB_MODULE(_cells, module) {
    module.def(
        "split",
        [](nb::bytes data, size_t start, char delimiter, Array<Cell, 2> cells) {
            const std::string_view text = view(data);
            nb::gil_scoped_release unlocked;
            return split_cells(text, start, delimiter, {cells.data(), cells.shape(0), cells.shape(1)}, Signals());
        },
        "data"_a, "start"_a, "delimiter"_a, "cells"_a.noconvert());

    module.def(
        "strings", [](nb::bytes data, Cells cells) { return strings(view(data), cells.data(), cells.size()); },
        "data"_a, "cells"_a);

    module.def(
        "distinct",
        [](nb::bytes data, Cells cells) {
            const std::string_view text = view(data);
            std::vector<int32_t> codes(cells.size());
            std::vector<Cell> first;
            {
                nb::gil_scoped_release unlocked;
                first = number_cells(text, cells.data(), cells.size(), codes.data(), Signals());
            }
            return nb::make_tuple(to_numpy(std::move(codes)), strings(text, first.data(), first.size()));
        },
        "data"_a, "cells"_a);

    module.def(
        "numbers",
        [](nb::bytes data, Cells cells, char mark) {
            const std::string_view text = view(data);
            std::vector<double> values(cells.size());
            {
                nb::gil_scoped_release unlocked;
                Signals poll;
                for (size_t row = 0; row < values.size(); ++row) {
                    poll();
                    values[row] = plain_number(content(text, cells.data()[row]), mark);
                }
            }
            return to_numpy(std::move(values));
        },
        "data"_a, "cells"_a, "mark"_a);

    module.attr("LENGTH_BITS") = length_bits;
}
