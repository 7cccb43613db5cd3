"""One run of HiGHS's branch and bound, called directly or as a child process.

The child runs this file as a script, so it imports nothing of pairwright. It reads a pickled job, writes
pickled news, and ends at once when its standard input closes: it cannot outlive its parent.
"""

import os
import pickle
import sys
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

# ("solution", each column's value), ("bound", value), and last ("end", name of HiGHS's status).
News = tuple[str, Any]


def run(job: dict[str, Any], tell: Callable[[News], None]) -> None:
    """Maximise the job's program, which has the fields of a `Linear`, from `first` and under `options`."""
    import highspy

    highs = highspy.Highs()
    highs.silent()
    for name, value in job["options"].items():
        _check(highs.setOptionValue(name, value), f"the option {name}")
    count = len(job["gain"])
    shape = count, len(job["lo"]), len(job["row"])
    limits = job["lower"], job["upper"], job["lo"], job["hi"]
    matrix = job["start"], job["row"], job["amount"]
    integral = (np.arange(count) < job["whole"]).astype(np.int32)
    _check(highs.passModel(*shape, 1, -1, 0.0, job["gain"], *limits, *matrix, integral), "the program")
    if job["first"] is not None:
        highs.setSolution(count, np.arange(count, dtype=np.int32), job["first"])
    bound = np.inf

    def tell_bound(event: Any) -> None:
        nonlocal bound
        if event.data_out.mip_dual_bound < bound:
            bound = event.data_out.mip_dual_bound
            tell(("bound", bound))

    highs.cbMipImprovingSolution.subscribe(
        lambda event: tell(("solution", np.array(event.data_out.mip_solution)))
    )
    highs.cbMipInterrupt.subscribe(tell_bound)
    highs.run()
    info = highs.getInfo()
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        tell(("solution", np.array(highs.getSolution().col_value)))
    status = highs.getModelStatus().name
    if status in ("kOptimal", "kSolutionLimit", "kObjectiveTarget") and info.mip_node_count >= 0:
        tell(("bound", info.mip_dual_bound))
    tell(("end", status))


def _check(status: Any, what: str) -> None:
    if status.name == "kError":
        raise RuntimeError(f"HiGHS refused {what}")


def _serve() -> None:
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # nothing that HiGHS prints may reach the channel

    def tell(news: News) -> None:
        pickle.dump(news, channel)
        channel.flush()

    def end_with_parent() -> None:
        os.read(0, 1)
        os._exit(0)

    job = pickle.load(sys.stdin.buffer)
    threading.Thread(target=end_with_parent, daemon=True).start()
    try:
        run(job, tell)
    except MemoryError:
        tell(("end", "kMemoryLimit"))
    os._exit(0)


if __name__ == "__main__":
    _serve()
