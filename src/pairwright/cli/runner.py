"""The course of a command: check the options, read the problem, solve it, and hand over the answer."""

import json
import sys
import time
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import pairwright as pw
from pairwright.api.methods import find_method
from pairwright.api.settings import Settings
from pairwright.cli.console import live_progress, screen_of, show, tell
from pairwright.cli.exits import Exit
from pairwright.cli.interrupts import divert_next_press
from pairwright.cli.options import Instead, Limits, Output

if TYPE_CHECKING:
    from pairwright.api.solve import AnyProblem
    from pairwright.read.notes import Note

# Reading counts towards the time limit, but leaves the solve at least this many of its seconds.
_LEAST_SOLVE = 0.3


def answer(
    read: Callable[[], "AnyProblem"],
    method: dict[str, Any],
    limits: Limits,
    output: Output,
    instead: Instead,
    *,
    plan: bool,
) -> NoReturn:
    """Solve, check or export the problem that `read` returns. `method` holds further keywords of `solve`."""
    started = time.monotonic()
    Settings.checked(**vars(limits))
    find_method(method["method"], {}, plan=plan)
    _refuse_mixtures(output, instead)
    check_writable(output)
    with warnings.catch_warnings(action="ignore", category=pw.InputWarning):
        problem = read()
    tell_notes(problem.notes)
    check_writable(output, problem.files)
    if instead.check:
        _check(problem, instead.check, output.json)
    if instead.export:
        for note in [
            *pw.export(problem, instead.export, time_limit=limits.time_limit),
            f"Wrote {instead.export}.",
        ]:
            tell("note", note)
        sys.exit(Exit.ANSWER)

    left = max(limits.time_limit - (time.monotonic() - started), min(limits.time_limit, _LEAST_SOLVE))
    keywords: dict[str, Any] = vars(limits) | {"time_limit": left}
    with live_progress() as on_progress, warnings.catch_warnings(action="always", category=pw.InputWarning):
        warnings.showwarning = lambda message, *_, **__: tell("warning", str(message))
        result: pw.Result | pw.Plan = pw.solve(problem, on_progress=on_progress, **method, **keywords)
    deliver(result, output)


def check_writable(output: Output, inputs: Iterable[Path] = ()) -> None:
    """Refuse an output that cannot be written, or that would replace one of these inputs."""
    if output.paths:
        from pairwright.write.outputs import check_outputs

        check_outputs(output.paths, inputs)


def tell_notes(notes: Iterable["Note"]) -> None:
    for note in notes:
        tell(note.level, note.text)


def deliver(result: "pw.Result | pw.Plan", output: Output) -> NoReturn:
    """Write the files, print the answer and exit with its code. One output that fails does not cost the others."""
    from pairwright.report.terminal import summary

    presses = []

    def finish_first() -> None:
        presses.append(True)
        with suppress(RuntimeError):  # the signal came during another write to standard error
            tell("note", "The answer is being written. Press Ctrl-C again, in two seconds, to give it up.")

    divert_next_press(finish_first)
    written = [_save(result, path) for path in output.paths or ()]
    if output.json:
        show(result.to_json().rstrip())
    else:
        show(summary(result.record, screen_of(sys.stdout), everything=output.everything))
    code = Exit.INTERRUPTED if presses else _exit_code(result)
    sys.exit(code if all(written) else Exit.BAD_INPUT)


def _save(result: "pw.Result | pw.Plan", path: Path) -> bool:
    try:
        result.save(path)
    except pw.NoAnswerError:
        stale = " The file of that name is from an earlier run." if path.exists() else ""
        tell("warning", f"{path} is not written, because there are no pairs to put in it.{stale}")
    except pw.InputError as error:
        tell("error", str(error))
        return False
    else:
        tell("note", f"Wrote {path}.")
    return True


def _exit_code(result: "pw.Result | pw.Plan") -> Exit:
    if result.interrupted or result.status is pw.Status.INTERRUPTED:
        return Exit.INTERRUPTED
    codes = {pw.Status.INFEASIBLE: Exit.INFEASIBLE, pw.Status.UNKNOWN: Exit.NO_ANSWER}
    return codes.get(result.status, Exit.ANSWER)


def _refuse_mixtures(output: Output, instead: Instead) -> None:
    tasks = {"--check": instead.check, "--export": instead.export, "-o": output.paths}
    asked = [name for name, value in tasks.items() if value]
    if instead.export and output.json:
        asked.append("--json")
    if len(asked) > 1:
        raise pw.InputError(
            f"{asked[0]} does not solve, so it cannot go with {asked[1]}. Run them one at a time."
        )


def _check(problem: "AnyProblem", saved: Path, as_json: bool) -> NoReturn:
    from pairwright.report.text import safe

    report = pw.verify(problem, saved)
    show(
        json.dumps({"ok": bool(report), **vars(report)}) if as_json else "\n".join(map(safe, report.lines()))
    )
    sys.exit(Exit.ANSWER if report else Exit.CHECK_FAILED)
