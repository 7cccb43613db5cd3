"""`pairwright complete`."""

from pathlib import Path
from typing import Annotated

import pairwright as pw
from pairwright.cli import options
from pairwright.cli.console import live_progress
from pairwright.cli.options import given
from pairwright.cli.runner import check_writable, deliver, tell_notes
from pairwright.read.options import ScenarioOptions


def command(
    plan: Annotated[Path, options.argument("PLAN", "A plan saved with -o FILE.json.")],
    outcomes: Annotated[
        list[str],
        options.argument(
            "SCENARIOS...",
            "A table of new weights, wide or long. A folder or several files are streamed, part by part.",
        ),
    ],
    *,
    table: ScenarioOptions,
    limits: options.Limits,
    scheduler: options.Scheduler = None,
    output: options.Output,
) -> None:
    """Keep a saved plan's first stage; complete and value it on new scenarios.

    The rules are the plan's. Example: pairwright complete plan.json observed.csv
    """
    from pairwright.api.complete.completion import Completion
    from pairwright.read.formats.parts import find_parts
    from pairwright.record.frames import frame
    from pairwright.saved.loading import load

    source = outcomes[0] if len(outcomes) == 1 else outcomes
    inputs = [
        *(find_parts(source) or outcomes),
        plan,
        *(table.join or ()),
        *filter(None, [table.probabilities]),
    ]
    check_writable(output, map(Path, inputs))
    completion = Completion(load(plan), None, given(table, limits))
    try:
        with live_progress() as on_progress:
            problem, answer = completion.run(source, scheduler, None, on_progress)
    finally:
        tell_notes(completion.reading.notes)
    read = (plan, *completion.reading.files)
    deliver(
        pw.Plan.of(problem, answer, frame, files=read, interrupted=completion.control.interrupted), output
    )
