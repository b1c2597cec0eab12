"""Running a study: what the commands, the buttons and the whole-table formulas all call."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any, Generic

import numpy as np

from fleetready import FleetReadyError
from fleetready_templates._document import Document, study_document
from fleetready_templates._language import Language, Text
from fleetready_templates._layout.blocks import Block, Lines, Tone
from fleetready_templates._problems import UserError
from fleetready_templates._reading import Book, ReadOptions, columns_recognised, identify
from fleetready_templates._refusals import explain
from fleetready_templates._request import Request, read_inputs
from fleetready_templates._studies import STUDIES
from fleetready_templates._study import Answer, Inputs, Progress, Study, quietly


@dataclass(frozen=True)
class Solved(Generic[Answer]):
    study: Study[Answer]
    inputs: Inputs
    answer: Answer

    def cautions(self) -> list[Text]:
        return list(self._cautions)

    @cached_property
    def _cautions(self) -> list[Text]:
        """Kept, as some take a second solve, and a roll-up asks for them several times."""
        return self.study.all_cautions(self.inputs, self.answer)

    def headline(self) -> Sequence[Text | str]:
        first = self.study.summary(self.inputs, self.answer)[0]
        assert isinstance(first, Lines)
        return first.paragraphs

    def summary(self) -> Sequence[Block]:
        headline, *rest = self.study.summary(self.inputs, self.answer)
        return [headline, Lines(self.cautions(), Tone.WARNING), *rest]

    def record(self, language: Language) -> object:
        left_out = [
            {"sheet": problem.sheet, "cell": problem.cell, "reason": problem.text}
            for problem in self.inputs.left_out()
        ]
        record = {
            **self.study.record(self.inputs, self.answer),
            "warnings": self.cautions(),
            "input": {"reading": self.inputs.how_read(), "left_out": left_out},
        }
        return as_json(record, language)

    def document(self, language: Language) -> Document:
        return study_document(self.study, self.inputs, self.answer, language)


def solve(study: Study[Answer], inputs: Inputs, progress: Progress = quietly) -> Solved[Answer]:
    try:
        prepared = study.prepare(inputs)
        return Solved(study, prepared, study.solve(prepared, progress))
    except FleetReadyError as error:
        fields = [*study.settings, *(f for s in study.slots for m in s.forms for f in m.fields)]
        raise UserError(explain(error, {field.key: field.label for field in fields})) from error


def solve_book(
    study: Study[Answer], book: Book, request: Request | None = None, progress: Progress = quietly
) -> Solved[Answer]:
    return solve(study, read_inputs(study, book, request or Request()), progress)


def solve_any(book: Book, progress: Progress = quietly) -> Solved[Any]:
    """Solve one of our workbooks by its own study, or any other table by the study that it fits."""
    if identity := identify(book):
        if identity.kind not in STUDIES:
            raise UserError(Text("{name} has no inputs to solve.", name=book.name))
        return solve_book(STUDIES[identity.kind], book, progress=progress)
    study = _study_that_fits(book)
    inputs = with_a_goal(study, read_inputs(study, book, Request()))
    chosen = Text(
        "This is not a template, so it was solved as: {study}. Check Settings, and solve again.",
        study=study.title,
    )
    return solve(study, inputs.warned(chosen), progress)


def with_a_goal(study: Study[Any], inputs: Inputs) -> Inputs:
    """For inputs that come with no way to ask for one."""
    if not study.first_try or not study.displaced_by(study.first_try).isdisjoint(inputs.stated):
        return inputs
    labels = {setting.key: setting.label for setting in study.settings}
    assumed = Text("No goal was given, so {name} was set to {value:.0%}.")
    notes = [
        assumed.filled(name=labels[key], value=value) for key, value in study.first_try.items()
    ]
    return replace(inputs, stated={**inputs.stated, **study.first_try}).warned(*notes)


def template(study: Study[Any], language: Language, *, blank: bool = False) -> Document:
    """A blank workbook, or the study's example, solved."""
    if blank:
        return study_document(study, study.blank(), None, language)
    return solve(study, study.example(language)).document(language)


def as_json(value: object, language: Language) -> object:
    match value:
        case float() | np.floating():
            return float(value) if math.isfinite(value) else None
        case Mapping():
            return {key: as_json(item, language) for key, item in value.items()}
        case list() | tuple():
            return [as_json(item, language) for item in value]
        case np.ndarray() | np.generic():
            return as_json(value.tolist(), language)
        case Text():
            return value.render(language)
        case date():
            return value.isoformat()
    return value


def _study_that_fits(book: Book) -> Study[Any]:
    """The study that recognises the most columns; of equals, the first."""
    fits = {
        kind: columns_recognised(book, study.slots[0].forms, ReadOptions())
        for kind, study in STUDIES.items()
    }
    best = max(fits, key=fits.__getitem__)
    if not fits[best]:
        raise UserError(
            Text(
                "No study recognises a table in {name}. Use a template, or its headings.",
                name=book.name,
            )
        )
    return STUDIES[best]
