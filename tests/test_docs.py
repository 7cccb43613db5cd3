"""Runs the examples of the manual, each page from top to bottom in a folder with a copy of examples/.

The tag of a fenced block says what happens to it:

- `console`: each `$` line is run. It must exit with 0, or as a closing `# exit 3` says. If lines follow it, they
  must be what it prints; `...` stands for anything, and times are not compared. The note on what was read may be
  left out.
- `pycon`: a doctest. `python`: executed. A page's blocks share their variables.
- any tag with `title="name"`: written to that file.
- any other tag, or one followed by `skip`: only shown.
"""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import click
import pytest

import pairwright as pw
from pairwright.api.methods import MATCH_METHODS, PLAN_METHODS
from pairwright.cli.app import app

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("examples/**/*.md")])
BLOCK = re.compile(r"^( *)```(?P<tag>\w*)(?P<more>.*)\n(?P<text>(?s:.*?))^\1```$", re.MULTILINE)
COMMAND = re.compile(r"^\$ (?P<line>(?:.*\\\n)*.*)\n(?P<shown>(?:(?!\$ ).*\n)*)", re.MULTILINE)
WHAT_WAS_READ = re.compile(r"^note: .*; .*the (least|greatest) .*\n", re.MULTILINE)
LOOSELY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


@each_page
def test_examples_do_what_the_page_shows(page, cli, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    source, variables = page.read_text(encoding="utf-8"), {"__name__": "__main__"}
    for block in BLOCK.finditer(source):
        text, line = textwrap.dedent(block["text"]), source.count("\n", 0, block.start("text"))
        if title := re.search(r'title="(.+?)"', block["more"]):
            cli.write(title[1], text)
        elif "skip" in block["more"]:
            continue
        elif block["tag"] == "console":
            for command in COMMAND.finditer(text):
                check_command(cli, command["line"].replace("\\\n", " "), command["shown"])
        elif block["tag"] == "python":
            exec(compile("\n" * line + text, page, "exec"), variables)
        elif block["tag"] == "pycon":
            test = doctest.DocTestParser().get_doctest(text, variables, page.name, str(page), line)
            failures = []
            doctest.DocTestRunner(optionflags=LOOSELY).run(test, out=failures.append, clear_globs=False)
            assert not failures, "".join(failures)
            variables = test.globs


def check_command(cli, line, shown):
    words = shlex.split(line, comments=True)
    if words[0] == "pairwright" and not re.search(r"[|<>&;*$]", line):
        code, out, err = cli(*words[1:])
    else:
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        ended = subprocess.run(
            line, shell=True, capture_output=True, text=True, env=os.environ | {"PATH": path}
        )
        code, out, err = ended.returncode, ended.stdout, ended.stderr
    stated = re.search(r"# exit (\d+)$", line)
    assert code == int(stated[1] if stated else 0), f"$ {line}\n{err}{out}"
    if shown.strip():
        err = err if WHAT_WAS_READ.search(shown) else WHAT_WAS_READ.sub("", err)
        same = doctest.OutputChecker().check_output(untimed(shown), untimed(err + out), LOOSELY)
        assert same, f"$ {line}\n{err}{out}"


def untimed(text):
    return re.sub(r'\d+\.\d+ s\b|"seconds": [\d.e-]+', "(time)", text)


@each_page
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    for name, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / name if name else page
        assert target.exists(), f"{page.name} links to {name}"
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            anchors = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
            assert anchor in anchors, f"{page.name} links to {name}#{anchor}"


def test_the_reference_has_every_option_method_and_public_name():
    reference = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    commands = [app.get_command(None, name) for name in ("match", "plan", "complete")]
    options = [p.opts + p.secondary_opts for c in commands for p in c.params if isinstance(p, click.Option)]
    members = [name for kind in (pw.Result, pw.Plan) for name in dir(kind) if name[0] != "_" and name != "of"]
    names = [*MATCH_METHODS, *PLAN_METHODS, *members, *(f"pw.{name}" for name in pw.__all__)]
    for spellings in [*options, *([name] for name in names)]:
        assert any(re.search(rf"`{name}\b", reference) for name in spellings), spellings
