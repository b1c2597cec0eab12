"""Commands that start from nothing: `new` and `demo`."""

from functools import partial
from pathlib import Path

import typer

from fleetready_addin._cli.flags import Flags
from fleetready_addin._cli.studies import WROTE
from fleetready_addin._cli.terminal import Terminal
from fleetready_addin._new import FUNCTIONS
from fleetready_templates._jobs import solve, template
from fleetready_templates._language import Text
from fleetready_templates._layout.blocks import Lines, Tone
from fleetready_templates._output import (
    check_output_path,
    make_folder,
    refuse_existing,
    sparing_edits,
)
from fleetready_templates._problems import UserError
from fleetready_templates._studies import STUDIES

_KINDS = [*STUDIES, FUNCTIONS.name]


def register(application: typer.Typer, terminal: Terminal) -> None:
    new = Flags(terminal).argument("kind", str, Text("One of: {kinds}.", kinds=_KINDS))
    new.output(Text("Where to write it. By default, KIND.xlsx here."))
    new.option("blank", bool, Text("Leave out the example."))
    new.option("force", bool, Text("Replace a file that is already there."))
    new.command(application, "new", Text("Write a template to fill in."), partial(_new, terminal))
    demo = Flags(terminal).output(Text("The folder to write into. By default, demo."), "FOLDER")
    words = Text("Solve the examples and write their workbooks.")
    demo.command(application, "demo", words, partial(_demo, terminal))


def _new(terminal: Terminal, kind: str, output: Path | None, blank: bool, force: bool) -> None:
    kind = next((study.kind for study in STUDIES.values() if study.command == kind), kind)
    if kind not in _KINDS:
        raise UserError(Text('There is no "{kind}". Use one of: {kinds}.', kind=kind, kinds=_KINDS))
    path = output or Path(f"{kind}.xlsx")
    check_output_path(path, ".xlsx")
    if not force:
        refuse_existing([path])
    if kind == FUNCTIONS.name:
        FUNCTIONS.write(path, terminal.language)
    else:
        template(STUDIES[kind], terminal.language, blank=blank).save(path)
    terminal.say(WROTE.filled(path=path))


def _demo(terminal: Terminal, output: Path | None) -> None:
    folder = output or Path("demo")
    make_folder(folder)
    for study in STUDIES.values():
        solved = solve(study, study.example(terminal.language))
        path = sparing_edits(folder / f"{study.kind}.xlsx")
        solved.document(terminal.language).save(path)
        headline = solved.summary()[0]
        assert isinstance(headline, Lines)
        terminal.say(study.question, tone=Tone.HEADING)
        terminal.say(*headline.paragraphs, WROTE.filled(path=path), "")
    path = sparing_edits(folder / f"{FUNCTIONS.name}.xlsx")
    FUNCTIONS.write(path, terminal.language)
    terminal.say(WROTE.filled(path=path))
