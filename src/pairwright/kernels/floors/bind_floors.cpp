#include "common/binding.hpp"
#include "floors/market.hpp"

using namespace pairwright;

NB_MODULE(_floors, module) {
    nb::module_::import_("pairwright.kernels._engine");  // registers Stop

    // Returns the bound, whether the needs were met, and the columns if so.
    module.def(
        "meet_needs",
        [](Array<const int64_t> first, Array<const int64_t> fewest, Array<const int64_t> most,
           Array<const double> amount, Array<const int32_t> kind, Array<const int64_t> room,
           Array<const bool> is_wanted, Array<const int64_t> wanted, Array<const double> need, double earning,
           Array<const int64_t> start, Array<const int32_t> row, Array<const double> lo, Array<const double> hi,
           Array<double> over, Array<double> under, int steps, int rounds, uint64_t seed, const Stop& stop) {
            const size_t buyers = need.size(), rows = lo.size();
            require(buyers && first.size() == buyers + 1 && fewest.size() == buyers && most.size() == buyers &&
                        size_t(first(buyers)) == amount.size() && start.size() == amount.size() + 1 &&
                        size_t(start(amount.size())) == row.size() && hi.size() == rows && over.size() == rows &&
                        under.size() == rows && kind.size() == amount.size() && is_wanted.size() == amount.size() &&
                        wanted.size() == buyers && steps > 0,
                    "meet_needs: the shapes of the buyers or of the rows do not fit");
            Market market({buyers,
                           first.data(),
                           fewest.data(),
                           most.data(),
                           wanted.data(),
                           need.data(),
                           {amount.data(), kind.data(), room.data(), is_wanted.data()},
                           earning},
                          {rows, start.data(), row.data(), lo.data(), hi.data(), over.data(), under.data()}, stop);
            Market::Outcome outcome;
            {
                nb::gil_scoped_release unlocked;
                outcome = market.run(steps, rounds, seed);
            }
            return nb::make_tuple(market.bound, outcome == Market::cleared, to_numpy(market.columns()));
        },
        "first"_a, "fewest"_a, "most"_a, "amount"_a, "kind"_a, "room"_a, "is_wanted"_a, "wanted"_a, "need"_a,
        "earning"_a, "start"_a, "row"_a, "lo"_a, "hi"_a, "over"_a.noconvert(), "under"_a.noconvert(), "steps"_a,
        "rounds"_a, "seed"_a, "stop"_a);
}
