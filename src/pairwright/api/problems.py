"""The problems that callers build from their own tables."""

from pathlib import Path
from typing import Any

from pairwright.io.notes import Note
from pairwright.io.scenarios import read_matching, read_plan


class _Problem:
    notes: tuple[Note, ...] = ()
    files: tuple[Path, ...] = ()

    def table(self, columns: dict[str, Any]) -> Any:
        """Return these columns as a table of the type that the edges came in."""
        import polars as pl

        return pl.DataFrame(columns, strict=False)


class Matching(_Problem):
    """Choose pairs with the best total weight, within capacities and quotas."""

    def __init__(self, edges: Any, **options: Any) -> None:
        self.model = read_matching(edges, **options)


class TwoStageMatching(_Problem):
    """Choose pairs now, and more in each scenario, with the best expected total."""

    def __init__(self, edges: Any, **options: Any) -> None:
        self.model = read_plan(edges, False, **options)


class TwoStageTree(_Problem):
    """Choose edges now, and complete them to a spanning tree in each scenario."""

    def __init__(self, edges: Any, **options: Any) -> None:
        self.model = read_plan(edges, True, **options)
