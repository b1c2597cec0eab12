"""The workbooks that units sent back: each solved, or set aside with its reason."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fleetready_templates._jobs import Solved, solve, with_a_goal
from fleetready_templates._language import Text, sentences
from fleetready_templates._problems import Problem, UserError
from fleetready_templates._reading import Cell, identify, open_book, read_settings
from fleetready_templates._request import Request, read_inputs
from fleetready_templates._studies import STUDIES
from fleetready_templates._study import UNIT_NAME, Progress

ROLLUP_KIND = "rollup"
_FAULTS_SHOWN = 3


@dataclass(frozen=True)
class Return:
    path: Path
    unit: str
    solved: Solved[Any]


@dataclass(frozen=True)
class LeftOut:
    path: Path
    reason: Text
    unit: str | None = None

    def explained(self) -> Text:
        return Problem(self.reason, self.path.name).located()


def returned_files(folder: Path) -> list[Path]:
    """Without Excel's and LibreOffice's lock files, and the files that systems scatter."""
    try:
        entries = sorted(folder.iterdir(), key=_in_counting_order)
    except OSError as error:
        raise UserError(Text("{path} is not a folder that can be read.", path=folder)) from error
    return [
        path
        for path in entries
        if not path.name.startswith(("~$", "."))
        and path.name.casefold() not in ("thumbs.db", "desktop.ini")
    ]


def _in_counting_order(path: Path) -> tuple[str, str]:
    """Battalion 2 comes before Battalion 10."""
    return re.sub(r"\d+", lambda number: number[0].zfill(12), path.name), path.name


def read_returns(
    paths: Sequence[Path], kinds: Sequence[str], settings: Mapping[str, Cell], progress: Progress
) -> tuple[list[Return], list[LeftOut]]:
    """`settings` override each workbook's own, where its study has them."""
    outcomes = []
    for number, path in enumerate(paths, 1):
        stage = Text("Reading {name} ({number} of {count})")
        progress(stage.filled(name=path.name, number=number, count=len(paths)))
        outcomes.append(_read(path, kinds, settings))
    left_out = [outcome for outcome in outcomes if isinstance(outcome, LeftOut)]
    good = [outcome for outcome in outcomes if isinstance(outcome, Return)]
    duplicates = list(_duplicates(good))
    repeated = {duplicate.path for duplicate in duplicates}
    return [one for one in good if one.path not in repeated], left_out + duplicates


def unlike_the_rest(
    returns: Sequence[Return], trait: Callable[[Return], object], fault: Text
) -> list[LeftOut]:
    """Those that cannot be added to the majority. A trait of None fits any."""
    traits = [trait(one) for one in returns]
    counts = Counter(found for found in traits if found is not None)
    usual = max(counts, key=counts.__getitem__, default=None)
    return [
        LeftOut(one.path, fault.filled(found=found, usual=usual), one.unit)
        for one, found in zip(returns, traits, strict=True)
        if found not in (None, usual)
    ]


def in_another_currency(
    returns: Sequence[Return], currency: Callable[[Return], str | None]
) -> list[LeftOut]:
    fault = Text("Its prices are in {found}, and most units' in {usual}. Convert them.")
    return unlike_the_rest(returns, currency, fault)


def matching_key(name: str) -> str:
    """The same for one unit or part, however it is spaced or capitalised."""
    return "".join(name.casefold().split())


def _read(
    path: Path, kinds: Sequence[str], settings: Mapping[str, Cell]
) -> Return | LeftOut | None:
    unit = None
    try:
        book = open_book(path)
        identity = identify(book)
        if identity and identity.kind == ROLLUP_KIND:
            return None
        if identity is None or identity.kind not in kinds:
            return LeftOut(path, Text("It is not a template of these kinds: {kinds}.", kinds=kinds))
        study = STUDIES[identity.kind]
        unit = read_settings(book, [UNIT_NAME]).get(UNIT_NAME.key)
        known = {setting.key for setting in study.settings}
        request = Request({key: value for key, value in settings.items() if key in known})
        solved = solve(study, with_a_goal(study, read_inputs(study, book, request)))
    except UserError as error:
        faults = [problem.located() for problem in error.problems[:_FAULTS_SHOWN]]
        if more := len(error.problems[_FAULTS_SHOWN:]):
            faults.append(Text("… and {count:,} more.", count=more))
        return LeftOut(path, sentences(faults), None if unit is None else str(unit))
    return Return(path, str(unit or path.stem), solved)


def _duplicates(returns: Sequence[Return]) -> Iterator[LeftOut]:
    """Of two from one unit, or two copies of one file, the one saved later counts."""
    kept: dict[object, Return] = {}
    for one in sorted(returns, key=lambda r: (-r.path.stat().st_mtime, len(r.path.name))):
        keys = (one.solved.study.kind, matching_key(one.unit)), one.path.read_bytes()
        if other := next((kept[key] for key in keys if key in kept), None):
            fault = Text("It is a duplicate: {other} is from the same unit, and no older.")
            yield LeftOut(one.path, fault.filled(other=other.path.name), one.unit)
        else:
            kept |= dict.fromkeys(keys, one)
