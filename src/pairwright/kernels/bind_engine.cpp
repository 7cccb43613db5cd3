#include "binding.hpp"

using namespace pairwright;

NB_MODULE(_engine, module) {
    nb::class_<Stop>(module, "Stop")
        .def(nb::init<double>(), "seconds"_a)
        .def("within", &Stop::within, "seconds"_a)
        .def("interrupt", &Stop::interrupt)
        .def("interrupted", &Stop::interrupted)
        .def("remaining", &Stop::remaining)
        .def("reached", &Stop::reached);
}
