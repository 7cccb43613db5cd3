"""Real processes: the time limit, Ctrl-C, a memory cap, and what is left afterwards.

The solve would take minutes, so the generous timeouts here tell stopping from not stopping and measure nothing.
"""

import json
import os
import select
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

import pairwright as pw
from pairwright.cli import run

psutil = pytest.importorskip("psutil")
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses signals, terminals and resource limits")

PATIENCE = 20


@pytest.fixture(scope="module")
def hard(tmp_path_factory):
    path = tmp_path_factory.mktemp("hard") / "edges.csv"
    assert run(["generate", "many-colors", "-o", str(path)]) == 0
    return path


@contextmanager
def started(*arguments, **options):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, *map(str, arguments)], **streams | options) as process:
        try:
            yield process
        finally:
            process.kill()


def match(path, *arguments, **options):
    def hear_ctrl_c():  # a test run in the background ignores it, and its children would too
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    command = "-m", "pairwright", "match", path, "--quota", 1, "--gap", 0, "--json", *arguments
    return started(*command, **{"preexec_fn": hear_ctrl_c} | options)


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def all_gone(processes):
    try:
        return all(not p.is_running() or p.status() == psutil.STATUS_ZOMBIE for p in processes)
    except psutil.NoSuchProcess:
        return False


def test_ctrl_c_twice_writes_the_best_answer_and_leaves_no_process(hard, tmp_path):
    with match(hard, "--method", "mip", "-o", tmp_path / "best.xlsx") as process:
        children = eventually(psutil.Process(process.pid).children)
        for _ in range(5):
            process.send_signal(signal.SIGINT)
            time.sleep(0.03)
        out, err = process.communicate(timeout=PATIENCE)
    assert process.returncode == 130, err
    answer = json.loads(out)
    assert answer["status"] == "interrupted" and 0 < answer["value"] < answer["bound"]
    assert pw.verify(pw.Matching(hard, quota=1), tmp_path / "best.xlsx").value == answer["value"]
    assert all_gone(children)


def test_killing_the_command_ends_its_solver(hard):
    with match(hard, "--method", "mip") as process:
        children = eventually(psutil.Process(process.pid).children)
    assert eventually(lambda: all_gone(children))


def test_a_terminal_shows_progress_and_wipes_it(hard):
    screen, terminal = os.openpty()
    shown = bytearray()

    def shows(text):
        if select.select([screen], [], [], 0)[0]:
            shown.extend(os.read(screen, 1 << 16))
        return text in shown

    with match(hard, stderr=terminal, env=os.environ | {"TERM": "xterm"}) as process:
        eventually(lambda: shows(b"bound") and shows(b"value"))
        process.send_signal(signal.SIGINT)
        out, _ = process.communicate(timeout=PATIENCE)
    assert (process.returncode, json.loads(out)["status"]) == (130, "interrupted")
    assert shows(b"value") and shown.endswith(b"\r\x1b[K")
    os.close(screen)
    os.close(terminal)


def test_a_script_needs_no_main_guard(hard, tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import sys, pairwright as pw\n"
        "print('once')\n"
        "print(pw.solve(pw.Matching(sys.argv[1], quota=1), method='mip', time_limit=1).status)\n"
    )
    with started(script, hard) as process:
        assert process.communicate(timeout=PATIENCE) == ("once\ntime_limit\n", "")


def test_solves_in_threads_stop_at_their_limit_and_leave_no_process(hard):
    problem, before = pw.Matching(hard, quota=1), psutil.Process().children()
    with ThreadPoolExecutor() as pool:
        solves = [
            pool.submit(pw.solve, problem, method=name, time_limit=1, gap=0) for name in ("auto", "mip")
        ]
        results = [solve.result(timeout=PATIENCE) for solve in solves]
    assert [result.status for result in results] == ["time_limit"] * 2
    assert max(result.value for result in results) <= min(result.bound for result in results)
    assert set(psutil.Process().children()) <= set(before)


@pytest.mark.parametrize("megabytes", [180, 300, 420])
def test_running_out_of_memory_is_a_message(tmp_path_factory, megabytes):
    import resource

    path = tmp_path_factory.getbasetemp() / "large.csv"
    if not path.exists():
        path.write_text("u,v,weight,color\n" + "".join(f"a{k},b{k},1,c{k}\n" for k in range(300_000)))

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))

    with match(path, preexec_fn=cap) as process:
        _, err = process.communicate(timeout=3 * PATIENCE)
    assert process.returncode in (0, 2) and "Traceback" not in err
    assert process.returncode == 0 or "memory" in err


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_ctrl_c_on_a_full_pipe_does_not_cut_the_answer_short(tmp_path, unbuffered):
    path = tmp_path / "edges.csv"
    path.write_text("u,v,color\n" + "".join(f"a{k},b{k},c{k}\n" for k in range(3000)))
    with match(path, env=os.environ | {"PYTHONUNBUFFERED": unbuffered}) as process:
        assert select.select([process.stdout], [], [], PATIENCE)[0]
        process.send_signal(signal.SIGINT)
        assert any("being written" in line for line in process.stderr)
        out, _ = process.communicate(timeout=PATIENCE)
    assert (process.returncode, len(json.loads(out)["edges"])) == (130, 3000)


def test_a_solver_that_cannot_start_is_named_as_the_cause(cli, hard, monkeypatch):
    monkeypatch.setattr(sys, "executable", "no-such-python")
    ran = cli("match", hard, "--quota", 1, "--method", "mip")
    assert "HiGHS could not be started with no-such-python" in ran.err and "Traceback" not in ran.err
