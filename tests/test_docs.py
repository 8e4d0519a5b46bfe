"""Runs the manual. A text block that follows Python is what that code prints."""

import re
import runpy
import shlex
import shutil

import matplotlib
import matplotlib.pyplot as plt
import pytest
from support import HERE

from lifecore.cli import main

ROOT = HERE.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(
    r"```python\n(?P<code>.*?)```\n(?:\n```text\n(?P<printed>.*?)```\n)?"
    r"|```console\n\$ lifecore (?P<command>[^\n]*)\n(?P<said>.*?)```\n",
    re.DOTALL,
)
NUMBER = re.compile(r"-?\d+\.\d+(?:e[-+]\d+)?")


@pytest.fixture(autouse=True)
def in_a_clone(tmp_path, monkeypatch):
    matplotlib.use("agg")
    for folder in ("files", "records/field"):
        shutil.copytree(HERE / folder, tmp_path / "tests" / folder)
    shutil.copytree(ROOT / "lifecore/datasets", tmp_path / "lifecore/datasets")
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


def assert_same(found, shown):
    """But for a last digit, which may differ between processors."""
    assert NUMBER.sub("#", found).split() == NUMBER.sub("#", shown).split()
    ours, theirs = (list(map(float, NUMBER.findall(text))) for text in (found, shown))
    assert ours == pytest.approx(theirs, rel=2e-5)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page(page, capsys):
    text, names = page.read_text(encoding="utf-8"), {}
    for example in EXAMPLE.finditer(text):
        if example["code"]:
            exec(example["code"], names)
        else:
            assert main(shlex.split(example["command"])) == 0
        assert_same(capsys.readouterr().out, example["printed"] or example["said"] or "")
    for target, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", text):
        assert (page.parent / target).exists()
        if anchor:
            heading = f"# {anchor.replace('-', ' ')}\n"
            assert heading in (page.parent / target).read_text(encoding="utf-8").lower()


def test_the_readme_shows_what_the_demo_prints(capsys):
    path = "lifecore/datasets/insulating_fluid_progressive.csv"
    assert main(["fit", path]) == main(["plan", "--from", path]) == 0
    printed = capsys.readouterr().out.splitlines()
    shown = PAGES[0].read_text(encoding="utf-8").split("```text\n")[1].partition("```")[0]
    assert set(shown.splitlines()) <= set(printed)


def test_the_api_reference_is_up_to_date():
    page = runpy.run_path(str(ROOT / "scripts/reference.py"))["page"]()
    assert page == (ROOT / "docs/api.md").read_text(encoding="utf-8"), "run scripts/reference.py"


@pytest.mark.parametrize(
    "name, prints",
    [
        ("sarhan_table", "703.377"),
        ("sarhan_reet", "uniform"),
        ("singh_risks", "0.5091"),
        ("louzada_study", " 1000 "),
    ],
)
def test_an_example(name, prints, capsys):
    runpy.run_path(str(ROOT / "examples" / f"{name}.py"))
    assert prints in capsys.readouterr().out
