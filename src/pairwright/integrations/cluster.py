"""Where tasks run: on local threads, on the caller's executor, or on a Dask cluster."""

import threading
import time
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, wait
from contextlib import contextmanager, suppress
from importlib.metadata import version
from typing import Any

from pairwright.engine.control import Control
from pairwright.model.errors import InputError
from pairwright.model.extras import require
from pairwright.twostage.workers import GRACE, POLL, Workers, local_workers

# How long to wait for a scheduler to answer, and then for its first worker, in seconds.
PATIENCE = 5.0
# How long a cluster may be without workers midway. A worker that dies is restarted within a few seconds.
DESERTED = 10.0


@contextmanager
def open_workers(control: Control, scheduler: str | None, executor: Executor | None) -> Iterator[Workers]:
    """Lend the workers that the caller asked for. A caller's executor is left running."""
    if scheduler is not None and executor is not None:
        raise InputError("Give a scheduler or an executor, not both.")
    if scheduler is not None:
        with _cluster(scheduler, control) as workers:
            yield workers
    elif executor is not None:
        if not isinstance(executor, Executor):
            raise InputError(
                f"executor must be a concurrent.futures.Executor, not a {type(executor).__name__}. "
                "For a Dask client, pass scheduler=client.scheduler.address."
            )
        context = getattr(executor, "_mp_context", None)
        forked = context is not None and context.get_start_method() == "fork"
        try:
            yield Workers(executor, getattr(executor, "_max_workers", control.threads), forked)
        except (BrokenExecutor, CancelledError) as error:
            raise InputError(f"The executor dropped its tasks: {error!r}.") from error
    else:
        with local_workers(control) as workers:
            yield workers


@contextmanager
def _cluster(address: str, control: Control) -> Iterator[Workers]:
    require("dask")
    from distributed import KilledWorker

    # Connecting blocks, so it gets a thread that Ctrl-C and the deadline can walk away from.
    connection: Future[tuple[Any, int]] = Future()
    threading.Thread(target=_connect_into, args=(connection, address), daemon=True).start()
    while not connection.done() and not control.expired:
        wait([connection], timeout=POLL)
    if not connection.done():
        connection.add_done_callback(lambda done: done.exception() or done.result()[0].close())
        if not control.interrupted:
            raise InputError(
                _unreachable(address, "no scheduler with workers answered within the time limit")
            )
        with local_workers(control) as idle:
            yield idle
        return
    client, width = connection.result()
    deserted = threading.Event()
    threading.Thread(target=_close_if_deserted, args=(client, deserted), daemon=True).start()
    try:
        yield Workers(client.get_executor(pure=False), width)
    except KilledWorker as error:
        raise InputError(
            f"Several workers of {address} died on the same task. If they ran out of memory, give them more, "
            "or use smaller parts or samples."
        ) from error
    except (Exception, CancelledError) as error:
        if deserted.is_set():
            raise InputError(
                f"Every worker left the Dask scheduler at {address}, and none came in {DESERTED:g} s. "
                f"Run: dask worker {address}"
            ) from error
        if isinstance(error, CancelledError) or client.status != "running":
            raise InputError(_unreachable(address, "the connection was lost midway")) from error
        raise
    finally:
        closing = threading.Thread(target=client.close, daemon=True)
        closing.start()
        closing.join(GRACE / 2 if control.expired else PATIENCE)


def _close_if_deserted(client: Any, deserted: threading.Event) -> None:
    """Dask would hold the tasks for ever. Closing the client cancels them."""
    last_seen = time.monotonic()
    with suppress(Exception, CancelledError):  # the client is closed or cut off, which its tasks report
        while client.status == "running":
            if client.nthreads():
                last_seen = time.monotonic()
            elif time.monotonic() - last_seen > DESERTED:
                deserted.set()
                client.close()
            time.sleep(DESERTED / 20)


def _connect_into(connection: Future[tuple[Any, int]], address: str) -> None:
    try:
        connection.set_result(_connect(address))
    except Exception as error:
        connection.set_exception(error)


def _connect(address: str) -> tuple[Any, int]:
    """Return a client, and the number of threads in its cluster."""
    from distributed import Client

    if not isinstance(address, str) or not address.strip():  # Dask would start a cluster of its own
        raise InputError("--scheduler needs an address, such as tcp://127.0.0.1:8786.")
    try:
        client = Client(address, timeout=PATIENCE, set_as_default=False, name="pairwright")
    except OSError as error:
        raise InputError(_unreachable(address, f"no answer in {PATIENCE:g} s")) from error
    except Exception as error:
        raise InputError(_unreachable(address, str(error).rstrip("."))) from error
    try:
        deadline = time.monotonic() + PATIENCE
        while not (threads := client.nthreads()):
            if time.monotonic() > deadline:
                raise InputError(
                    f"The Dask scheduler at {address} has no workers. Run: dask worker {address}"
                )
            time.sleep(POLL)
        _check_versions(client)
    except BaseException:
        client.close()
        raise
    return client, sum(threads.values())


def _check_versions(client: Any) -> None:
    """Tasks are pickled by name, so the scheduler and every worker need the same pairwright."""
    ours = version("pairwright")
    found = client.run(version, "pairwright", on_error="return")
    try:
        found["the scheduler"] = client.run_on_scheduler(version, "pairwright")
    except ImportError as error:
        found["the scheduler"] = error
    for host, theirs in found.items():
        if theirs != ours and not isinstance(theirs, OSError):  # a worker that just left does no harm
            has = f"pairwright {theirs}" if isinstance(theirs, str) else "no pairwright"
            raise InputError(f"In the Dask cluster, {host} has {has}. Install pairwright {ours} there.")


def _unreachable(address: str, cause: str) -> str:
    return (
        f"Cannot use the Dask scheduler at {address}: {cause}. Check the address that `dask scheduler` printed "
        "(such as tcp://127.0.0.1:8786), or leave out --scheduler to work on this machine."
    )
