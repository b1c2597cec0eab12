"""One workbook from all that the units sent back."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from fleetready import FleetReadyError
from fleetready_templates._document import Document, plain_document
from fleetready_templates._fields import Kind
from fleetready_templates._headquarters import life_sections
from fleetready_templates._headquarters.returns import (
    ROLLUP_KIND,
    LeftOut,
    Return,
    in_another_currency,
    matching_key,
    read_returns,
    returned_files,
)
from fleetready_templates._headquarters.section import UNIT, Section
from fleetready_templates._headquarters.spares_section import currency, spares_section
from fleetready_templates._jobs import as_json
from fleetready_templates._language import Language, Text, sentences, some
from fleetready_templates._layout.blocks import (
    Block,
    Column,
    Lines,
    Listing,
    Page,
    Tone,
    heading,
)
from fleetready_templates._layout.formats import TEXT
from fleetready_templates._output import AS_SENT, zip_mark
from fleetready_templates._problems import UserError
from fleetready_templates._reading import Cell, parse_setting
from fleetready_templates._refusals import explain
from fleetready_templates._request import OTHER_CURRENCY
from fleetready_templates._studies import STUDIES
from fleetready_templates._studies.allocation.settings import SHARE, TARGET
from fleetready_templates._studies.parts.columns import BUDGET
from fleetready_templates._study import Progress, quietly

SETTINGS = (
    replace(BUDGET, help=Text("One budget for spares, to be split across the units.")),
    replace(TARGET, help=Text("One target for every unit, in place of each one's own goal.")),
    replace(SHARE, help=Text("One share of the ceiling for every unit, in place of its own goal.")),
)
_SPARES = ("allocation", "protection")
_KINDS = (*_SPARES, "economic-life", "effective-life")
_METHOD = (
    Text(
        "Each return is solved again from its inputs and its own settings. A return that cannot be "
        "read or solved is left out of every total, and so is the older of two from one unit."
    ),
    Text(
        "A unit's need is what it must buy to meet its goal. Surplus is stock on hand that can "
        "leave while the unit still meets that goal; with a budget for a goal, while it keeps "
        "99.9% of its result. Parts are matched across units by name, in any case and spacing."
    ),
    Text("This is a report: it holds values only. To change it, mend a return and roll up again."),
)


@dataclass(frozen=True)
class RollUp:
    returns: Sequence[Return]
    left_out: Sequence[LeftOut]
    # Units on headquarters' list from which nothing usable came.
    missing: Sequence[str]
    # By the kind of study.
    sections: Mapping[str, Section]

    def cautions(self) -> list[Text]:
        cautions = []
        if self.left_out:
            caution = Text(
                "The totals leave out {count:,} file(s): {names}. See the Returns sheet."
            )
            names = some([one.path.name for one in self.left_out])
            cautions.append(caution.filled(count=len(self.left_out), names=names))
        if self.missing:
            caution = Text("The totals lack {count:,} unit(s) with no usable return: {names}.")
            cautions.append(caution.filled(count=len(self.missing), names=some(self.missing)))
        if warned := [one.unit for one in self.returns if one.solved.cautions()]:
            caution = Text(
                "{count:,} return(s) (has/have) warnings, on the Returns sheet: {names}."
            )
            cautions.append(caution.filled(count=len(warned), names=some(warned)))
        if untouched := [one.unit for one in self.returns if zip_mark(one.path) == AS_SENT]:
            caution = Text(
                "{count:,} return(s) (is/are) counted just as sent out, never saved by the unit: "
                "{names}."
            )
            cautions.append(caution.filled(count=len(untouched), names=some(untouched)))
        cautions += [caution for section in self.sections.values() for caution in section.cautions]
        return [*cautions, *self._settings_that_differ()]

    def summary(self) -> list[Block]:
        blocks: list[Block] = [
            Lines([section.headline for section in self.sections.values()], Tone.HEADLINE),
            Lines(self.cautions(), Tone.WARNING),
        ]
        for kind, section in self.sections.items():
            blocks += [heading(STUDIES[kind].title), *section.front]
        return blocks

    def record(self, language: Language) -> object:
        record = {
            **{kind.replace("-", "_"): section.record for kind, section in self.sections.items()},
            "returns": [
                {"file": one.path.name, "unit": one.unit, "warnings": one.solved.cautions()}
                for one in self.returns
            ],
            "left_out": [
                {"file": one.path.name, "unit": one.unit, "reason": one.reason}
                for one in self.left_out
            ],
            "missing": self.missing,
            "warnings": self.cautions(),
        }
        return as_json(record, language)

    def document(self, language: Language) -> Document:
        pages = [
            Page(Text("Summary"), self.summary(), Text("Roll-up of the units' returns")),
            *(page for section in self.sections.values() for page in section.pages),
            Page(Text("Returns"), [self._register()]),
        ]
        return plain_document(ROLLUP_KIND, pages, _METHOD, language)

    def _register(self) -> Listing:
        rows: list[tuple[str | None, str | None, Text, Text | None]] = [
            *((one.path.name, one.unit, Text("▲ left out"), one.reason) for one in self.left_out),
            *((None, unit, Text("▲ missing"), None) for unit in self.missing),
            *(
                (one.path.name, one.unit, Text("counted"), sentences(one.solved.cautions()))
                for one in self.returns
            ),
        ]
        labels = {"file": Text("File"), "unit": UNIT, "state": Text("State"), "why": Text("Notes")}
        columns = zip(labels.items(), zip(*rows, strict=True), strict=True)
        return Listing("returns", [Column(*label, values, TEXT) for label, values in columns])

    def _settings_that_differ(self) -> Iterator[Text]:
        for kind in self.sections:
            study = STUDIES[kind]
            alike = [one for one in self.returns if one.solved.study is study]
            for setting in study.own_settings:
                if setting.kind in (Kind.CHOICE, Kind.SHARE, Kind.INTEREST, Kind.FLAG):
                    values = [one.solved.inputs.value(setting) for one in alike]
                    usual = Counter(values).most_common(1)[0][0]
                    if odd := [o.unit for o, v in zip(alike, values, strict=True) if v != usual]:
                        caution = Text("{setting} is not as in most returns at: {names}.")
                        yield caution.filled(setting=setting.label, names=some(odd))


def roll_up(
    folder: Path,
    settings: Mapping[str, Cell] | None = None,
    expected_units: Sequence[str] = (),
    progress: Progress = quietly,
) -> RollUp:
    """A budget in `settings` is split across the units; the others override each unit's own."""
    overrides = dict(settings or {})
    budget, *_ = [parse_setting(setting, overrides.get(setting.key)) for setting in SETTINGS]
    overrides.pop(BUDGET.key, None)
    returns, left_out = read_returns(returned_files(folder), _KINDS, overrides, progress)
    sections = {}
    progress(Text("Combining the returns"))
    for kind in _KINDS:
        alike = [one for one in returns if one.solved.study.kind == kind]
        left_out += _misfits(kind, alike)
        unfit = {one.path for one in left_out}
        returns = [one for one in returns if one.path not in unfit]
        if alike := [one for one in alike if one.path not in unfit]:
            try:
                sections[kind] = _section_maker(kind, budget.value)(alike)
            except FleetReadyError as error:
                raise UserError(explain(error)) from error
    if not sections:
        reasons = [one.explained() for one in left_out]
        raise UserError(Text("{path} holds no usable return.", path=folder), *reasons)
    if budget.value is not None and sum(kind in sections for kind in _SPARES) != 1:
        raise UserError(
            Text("A budget is split among allocation or protection returns, of one kind.")
        )
    typed = budget.unit
    for one in returns:
        if typed and one.solved.study.kind in _SPARES and currency(one) not in (None, typed):
            raise UserError(
                OTHER_CURRENCY.filled(name=BUDGET.label, found=typed, usual=currency(one))
            )
    counted = {matching_key(one.unit) for one in returns}
    missing = [unit for unit in expected_units if matching_key(unit) not in counted]
    return RollUp(returns, sorted(left_out, key=lambda one: one.path), missing, sections)


def _misfits(kind: str, returns: Sequence[Return]) -> list[LeftOut]:
    if kind in _SPARES:
        return in_another_currency(returns, currency)
    return life_sections.MISFITS[kind](returns)


def _section_maker(kind: str, budget: object) -> Callable[[Sequence[Return]], Section]:
    if kind in _SPARES:
        return partial(spares_section, budget=budget if isinstance(budget, float) else None)
    return life_sections.SECTIONS[kind]
