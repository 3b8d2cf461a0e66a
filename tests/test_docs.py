"""Runs the examples of each page in order, in one empty folder, and compares the output that it shows.

An example is an ``sh`` or ``python`` block, and a ``text`` block is output of the example before it. There, …
stands for any text. Commands that are not run go into a ``shell`` block.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page):
    return re.findall(r"^```(sh|python|text)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def is_shown(shown, printed):
    parts = (re.escape(part.strip()) for part in shown.split("…"))
    return re.search(".*".join(parts), re.sub(r" +$", "", printed, flags=re.MULTILINE), re.DOTALL)


def test_output_that_differs_is_noticed():
    assert is_shown("a 1\n  …\nd …\n", "note\na 1\nb\nd 4\n")
    assert not is_shown("a 2\n", "a 1\n") and not is_shown("a\nc\n", "a\nb\nc\n")


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_examples_print_what_the_page_shows(page, tmp_path):
    env = {**os.environ, "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])}
    python_so_far = printed = ""
    for language, source in blocks(page):
        if language == "text":
            assert is_shown(source, printed), f"the page shows\n{source}\nbut the example prints\n{printed}"
            continue
        python_so_far += source if language == "python" else ""
        command = ["bash", "-ec", source] if language == "sh" else [sys.executable, "-c", python_so_far]
        done = subprocess.run(
            command,
            cwd=tmp_path,
            env=env,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=300,
        )
        printed = done.stdout
        assert done.returncode == 0, f"{source}\n{printed}"


def test_links_lead_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)", page.read_text()):
            linked = page.parent / target if target else page
            assert linked.exists(), f"{page.name}: {target}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
                slugs = [re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings]
                assert anchor in slugs, f"{page.name}: {target}#{anchor}"
