"""Imports only go down the three floors, and what the core refuses can be put into words."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

from fleetready._errors import Rule
from fleetready_templates._refusals import REASONS, RULES

ROOT = Path(__file__).parents[2]
CORE, PAPER, DOORS = "core", "workbook_templates", "addin"
HOSTS = {"xlwings", "pyopenvba", "typer", "rich", "winreg", "uno", "fleetready_addin"}
FILES = {"openpyxl", "xlrd", "pathlib", "os", "io", "csv", "zipfile", "fleetready_templates"}


def nodes(floor):
    for path in (ROOT / floor).rglob("*.py"):
        yield from ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def imported(floor):
    names = set()
    for node in nodes(floor):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert not node.level
            names.add(node.module)
    return {name.partition(".")[0] for name in names}


@pytest.mark.parametrize(("floor", "barred"), [(CORE, HOSTS | FILES), (PAPER, HOSTS)])
def test_imports_only_go_down(floor, barred):
    assert "fleetready" in imported(floor)
    assert imported(floor) & barred == set()


def test_every_refusal_of_the_core_has_words_and_all_their_facts():
    raised = [
        node
        for node in nodes(CORE)
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "NoAnswerError"
    ]
    assert {call.args[0].value for call in raised} == set(REASONS)
    for call in raised:
        facts = dict.fromkeys((keyword.arg for keyword in call.keywords), 1)
        assert all(REASONS[call.args[0].value].filled(**facts).spellings())
    assert set(RULES) == set(Rule)


def test_a_scalar_formula_loads_nothing_heavy():
    code = (
        "import sys, xlwings, scipy.special; before = set(sys.modules)\n"
        "from fleetready_addin.functions import FR_PROTECTION; FR_PROTECTION(0.35, 1)\n"
        "print(*set(sys.modules) - before)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    heavy = ("scipy.", "openpyxl", "typer", "rich", "fleetready_templates._studies")
    assert "fleetready_addin.functions" in done.stdout.split()
    assert [name for name in done.stdout.split() if name.startswith(heavy)] == []
