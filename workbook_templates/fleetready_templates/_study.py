"""A study: one declaration that the template, command, button and whole-table formula all use."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Generic, TypeAlias, TypeVar

from fleetready_templates._fields import Field, Kind, TableForm, Value
from fleetready_templates._language import Language, Text
from fleetready_templates._layout.blocks import Block, Page
from fleetready_templates._layout.input_page import InputPage
from fleetready_templates._problems import Problem, UserError
from fleetready_templates._table import Table

Answer = TypeVar("Answer")
# Told each stage of the work as it starts.
Progress: TypeAlias = Callable[[Text], None]
# A row's index, a column's key, and the cause with its remedy.
RowFault: TypeAlias = tuple[int, str, Text]


def quietly(stage: Text) -> None:
    """Progress that no one watches."""


UNIT_NAME = Field(
    "unit_name",
    Text("Unit or fleet"),
    Kind.TEXT,
    Text("Whose figures these are. Shown on the first page, and names the unit in a roll-up."),
)
SEED = Field(
    "seed",
    Text("Random seed"),
    Kind.COUNT,
    Text("The same seed repeats the same simulation."),
    default=1.0,
    at_most=2**32,
)
SOURCE = Field(
    "source",
    Text("Source of the data"),
    Kind.TEXT,
    Text("Where the figures come from. Shown on the first page."),
)


def records(columns: Mapping[str, Iterable[object]]) -> list[dict[str, object]]:
    """Columns as the rows of a JSON list."""
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


@dataclass(frozen=True)
class Slot:
    """A table that a study reads, in any of its forms."""

    key: str
    forms: tuple[TableForm, ...]
    optional: bool = False
    # With this help, the flag --<key> FILE reads the table from a file of its own.
    file_help: Text | None = None
    # Whether to look for it in the main file when no such flag is given.
    in_main_file: bool = True
    # A key that the main table no longer needs once this one is given.
    supplies: str | None = None
    # The form of a blank template, where that is not the first.
    template: TableForm | None = None
    # Whether to pass over the main table's sheet, whose columns could be taken for this table.
    own_sheet: bool = False

    @property
    def blank_form(self) -> TableForm:
        return self.template or self.forms[0]


@dataclass(frozen=True)
class Inputs:
    tables: Mapping[str, Table]
    # The settings that the user has stated, by key.
    stated: Mapping[str, Value] = field(default_factory=dict)
    # The sheet and cell of each setting in a workbook.
    places: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    # The symbol typed with a setting that is money.
    currencies: Mapping[str, str] = field(default_factory=dict)
    # How they were read, beyond what each table says.
    reading: Sequence[Text] = ()
    # Assumptions that the user must see beside the answer.
    warnings: Sequence[Text] = ()
    skip_invalid: bool = False

    def value(self, setting: Field) -> Value:
        return self.stated.get(setting.key, setting.default)

    def optional_number(self, setting: Field) -> float | None:
        value = self.value(setting)
        return float(value) if isinstance(value, int | float) else None

    def number(self, setting: Field) -> float:
        """For a setting that has a default, or that the study has checked is stated."""
        value = self.optional_number(setting)
        if value is None:
            raise KeyError(setting.key)
        return value

    def problem(self, text: Text, setting: Field) -> Problem:
        return Problem(text, *self.places.get(setting.key, (None, None)))

    def with_table(self, key: str, table: Table) -> "Inputs":
        return replace(self, tables={**self.tables, key: table})

    def warned(self, *warnings: Text) -> "Inputs":
        return replace(self, warnings=[*self.warnings, *warnings])

    def without_rows(self, key: str, faults: Sequence[RowFault]) -> "Inputs":
        """Refuse a table's faulty rows, or leave them out if the user asked for that."""
        table = self.tables[key]
        faults = sorted(faults, key=lambda fault: fault[0])
        problems = [table.problem(text, column, row) for row, column, text in faults]
        if not problems:
            return self
        kept = sorted(set(range(len(table))) - {row for row, _, _ in faults})
        if not (self.skip_invalid and kept):
            raise UserError(*problems)
        return self.with_table(
            key, replace(table.only(kept), left_out=[*table.left_out, *problems])
        )

    def how_read(self) -> list[Text]:
        return [*(note for t in self.tables.values() for note in t.reading), *self.reading]

    def left_out(self) -> list[Problem]:
        return [problem for table in self.tables.values() for problem in table.left_out]


@dataclass(frozen=True)
class Study(Generic[Answer]):
    # As `fleetready new` takes it, and as the About sheet states it.
    kind: str
    command: str
    title: Text
    question: Text
    # The first is the main table.
    slots: tuple[Slot, ...]
    # Each is a row of the Settings sheet and a flag.
    own_settings: tuple[Field, ...]
    example: Callable[[Language], Inputs]
    # Checks what a reader cannot, and brings the tables to the form that the workbook shows.
    prepare: Callable[[Inputs], Inputs]
    solve: Callable[[Inputs, Progress], Answer]
    # For the console: Lines, Figures and short Listings.
    summary: Callable[[Inputs, Answer], Sequence[Block]]
    # For --json. NaN and infinity become null.
    record: Callable[[Inputs, Answer], Mapping[str, object]]
    # The first is the front page. It starts with its headline, a Lines, and is given the title,
    # status line and cautions.
    # Without an answer, the tables may be empty or partly filled.
    pages: Callable[[Inputs, Answer | None], Sequence[Page | InputPage]]
    # The method and its assumptions, for the About sheet.
    method: Sequence[Text]
    # Groups of settings of which a flag for one overrides all in the workbook.
    exclusive: tuple[tuple[Field, ...], ...] = ()
    # Columns of the main table that a flag of the same name sets for every row.
    fills: tuple[Field, ...] = ()
    # Settings for a table that is solved with none, such as a plain sheet in Excel.
    first_try: Mapping[str, float] = field(default_factory=dict)
    # Other kinds of workbook whose tables it can use.
    also_reads: tuple[str, ...] = ()
    # Assumptions and findings that the user must see beside the answer.
    cautions: Callable[[Inputs, Answer], Sequence[Text]] = lambda inputs, answer: ()
    # The lines that a blank template keeps for them.
    caution_room: int = 4

    @property
    def settings(self) -> tuple[Field, ...]:
        return (*self.own_settings, UNIT_NAME, SOURCE)

    def displaced_by(self, keys: Collection[str]) -> set[str]:
        """The settings that give way when these are stated."""
        groups = [{setting.key for setting in group} for group in self.exclusive]
        return set(keys).union(*(group for group in groups if not group.isdisjoint(keys)))

    def all_cautions(self, inputs: Inputs, answer: Answer | None) -> list[Text]:
        cautions = [*inputs.warnings, *(() if answer is None else self.cautions(inputs, answer))]
        left_out = Text(
            "The answer leaves out invalid rows. Their faults ({count:,}) are listed with how "
            "the input was read.",
            count=len(inputs.left_out()),
        )
        return [left_out, *cautions] if inputs.left_out() else cautions

    def blank(self) -> Inputs:
        return Inputs({s.key: Table(s.blank_form, {}) for s in self.slots if s.in_main_file})
