"""The commands of docs/guide.md, as they stand there."""

import re
from pathlib import Path

import pytest
from support import ROOT, run

TASKS = dict(
    re.findall(r"^## ([^\n]+)\n(?:(?!\n## ).)*?```sh\n(.*?)```", (ROOT / "docs/guide.md").read_text(), re.M | re.S)
)


def test_the_guide_has_its_tasks():
    assert len(TASKS) == 6


@pytest.mark.parametrize("task", TASKS)
def test_each_meets_its_tolerance_and_says_what_the_guide_promises(task):
    output = run("sh", "-ec", TASKS[task]).stdout
    for promise in re.findall(r"^# prints: (.*)", TASKS[task], re.M):
        assert promise in output
    for name in re.findall(r"(?:-o|--report|--features) (\S+)", TASKS[task]):
        assert Path(name).stat().st_size > 0
