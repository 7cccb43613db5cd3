"""`complete` and sampled plans on other processes: a pool, and a real Dask scheduler on loopback."""

import multiprocessing
import os
import signal
import socket
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import polars as pl
import pytest
from distributed import LocalCluster, SchedulerPlugin

import pairwright as pw
from pairwright.integrations import cluster

SAMPLED = ("plan", "matching", "all.parquet", "--sample", 5, "--replicas", 6)
STREAMED = ("complete", "plan.json", "parts")
SLICED = ("complete", "plan.json", "all.parquet")


@pytest.fixture
def files(cli):
    rng = np.random.default_rng(0)
    u, v = np.divmod(np.arange(25), 5)
    weights = {f"s{k}": rng.integers(0, 30, 25) for k in range(120)}
    table = pl.DataFrame({"u": u, "v": v + 5, "now": rng.integers(0, 30, 25), **weights})
    table.write_parquet("all.parquet")
    os.mkdir("parts")
    for k in range(12):
        table.select("u", "v", *list(weights)[k::12]).write_parquet(f"parts/{k}.parquet")
    assert cli(*SAMPLED, "-o", "plan.json").code == 0


@pytest.fixture(scope="module")
def dask():
    """A scheduler with two worker processes. One that dies is replaced."""
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **options) as started:
        yield started


class KillOne(SchedulerPlugin):
    """Kills a worker with tasks in hand, once two tasks are done."""

    def __init__(self, dask):
        self.dask, self.done, self.killed = dask, 0, threading.Event()

    def transition(self, key, start, finish, *args, **kwargs):
        self.done += finish == "memory"
        if self.done >= 2 and not self.killed.is_set():
            busy = [address for address, worker in self.dask.scheduler.workers.items() if worker.processing]
            for nanny in self.dask.workers.values():
                if busy and nanny.worker_address == busy[0]:
                    os.kill(nanny.pid, signal.SIGKILL)
                    self.killed.set()


def essence(outcome):
    assert outcome.code == 0, outcome.err
    return {name: value for name, value in outcome.json.items() if name not in ("seconds", "history")}


@pytest.mark.parametrize("command", [STREAMED, SLICED, SAMPLED], ids=["parts", "table", "sampled"])
def test_a_cluster_gives_the_local_answer(cli, files, dask, command):
    before = dask.scheduler.n_tasks
    assert essence(cli(*command, "--json", "--scheduler", dask.scheduler_address)) == essence(
        cli(*command, "--json")
    )
    assert dask.scheduler.n_tasks > before


@pytest.mark.parametrize("command", [STREAMED, SAMPLED], ids=["parts", "sampled"])
def test_a_worker_killed_midway_changes_nothing(cli, files, dask, command):
    dask.wait_for_workers(2)
    killer = KillOne(dask)
    dask.scheduler.add_plugin(killer, name="killer")
    remote = cli(*command, "--json", "--scheduler", dask.scheduler_address)
    dask.scheduler.remove_plugin("killer")
    assert killer.killed.is_set()
    assert essence(remote) == essence(cli(*command, "--json"))


def test_a_plan_without_samples_is_solved_here_and_says_so(cli, files, dask):
    command = "plan", "matching", "all.parquet", "--scenarios", "s1,s2", "--json"
    remote = cli(*command, "--scheduler", dask.scheduler_address)
    assert essence(remote) == essence(cli(*command))
    assert "warning: Without --sample" in remote.err


def test_a_bad_part_on_a_worker_is_a_message(cli, files, dask):
    pl.read_parquet("parts/5.parquet").with_columns(s5=pl.Series(["1"] * 24 + ["much"])).write_parquet(
        "parts/5.parquet"
    )
    outcome = cli(*STREAMED, "--scheduler", dask.scheduler_address)
    assert (outcome.code, "5.parquet" in outcome.err, "Traceback" in outcome.err) == (2, True, False)


@pytest.mark.parametrize("command", [STREAMED, SAMPLED], ids=["complete", "plan"])
def test_an_unreachable_scheduler_is_a_clear_error(cli, files, monkeypatch, command):
    monkeypatch.setattr(cluster, "PATIENCE", 0.3)
    with socket.socket() as closed:  # bound, so that nobody else takes the port, but not listening
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        outcome = cli(*command, "--scheduler", address)
    assert (outcome.code, outcome.out) == (2, "")
    assert f"Cannot use the Dask scheduler at {address}" in outcome.err


def test_a_pool_of_processes_gives_the_local_answer_and_stays_open(files):
    problem = pw.TwoStageMatching("all.parquet")
    plan = pw.solve(problem, sample=5, replicas=2)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert pw.solve(problem, sample=5, replicas=2, executor=pool).figures == plan.figures
        assert plan.complete("parts", executor=pool).spread == plan.complete("parts").spread


FORKED = """
import multiprocessing, pairwright as pw
from concurrent.futures import ProcessPoolExecutor

for rules in ({}, {"capacity": 2, "size": 7}):
    problem = pw.TwoStageMatching("all.parquet", scenarios=[f"s{k}" for k in range(12)], **rules)
    plan = pw.solve(problem, sample=3, replicas=2)
    with ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as pool:
        assert plan.complete("parts/1*", executor=pool).spread == plan.complete("parts/1*").spread
        assert pw.solve(problem, sample=3, replicas=2, executor=pool).figures == plan.figures
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks safely")
def test_a_pool_that_forks_after_polars_ran_gives_the_local_answer(files):
    subprocess.run([sys.executable, "-c", FORKED], check=True, timeout=50)


def test_a_cluster_that_every_worker_leaves_is_an_error(cli, files, monkeypatch):
    monkeypatch.setattr(cluster, "DESERTED", 0.5)
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with LocalCluster(n_workers=1, processes=False, protocol="tcp", **options) as dask:
        check_versions = cluster._check_versions

        def check_and_leave(client):
            check_versions(client)
            dask.sync(dask.workers[0].close)

        monkeypatch.setattr(cluster, "_check_versions", check_and_leave)
        outcome = cli(*STREAMED, "--scheduler", dask.scheduler_address, "--time-limit", 30)
    assert (outcome.code, "Every worker left" in outcome.err) == (2, True)
