"""The recipes of CONTRIBUTING.md, run as they are written."""

import re
import textwrap
from pathlib import Path


def run_recipe(title, places):
    """Return the names that the recipe's code defines. It must stand in so many places."""
    page = (Path(__file__).parents[1] / "CONTRIBUTING.md").read_text(encoding="utf-8")
    section = page.split(f"## {title}")[1].split("\n## ")[0]
    blocks = re.findall(r"```python skip\n(.*?) *```", section, re.DOTALL)
    assert len(blocks) == places
    names = {"__name__": "builtins"}
    exec("\n".join(map(textwrap.dedent, blocks)), names)
    return names
