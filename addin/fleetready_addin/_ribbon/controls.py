"""What is on the FleetReady tab, and the work behind each button."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from fleetready_addin._new import FUNCTIONS, NewWorkbook, templates_of
from fleetready_addin._ribbon import formulas, studies, support
from fleetready_addin._ribbon.excel import Asking
from fleetready_addin._ribbon.message import Message
from fleetready_templates._language import Language, Text
from fleetready_templates._studies import STUDIES


@dataclass(frozen=True)
class Control:
    """A button has `work`; a group or a menu has `children`."""

    id: str
    label: Text
    tip: Text | None = None
    # The name of one of Office's own pictures.
    icon: str | None = None
    work: Callable[[Language], Asking[Message] | Message] | None = None
    children: Sequence["Control"] = ()


def _help(language: Language) -> Asking[Message]:
    buttons = [(c.label, c.tip) for group in GROUPS for c in group.children if c.tip]
    return support.show_help(buttons, language)


def _new(workbook: NewWorkbook) -> Control:
    return Control(_id("new", workbook.name), workbook.label, work=partial(studies.new, workbook))


def _id(prefix: str, name: str) -> str:
    return f"{prefix}_{name}".replace("-", "_")


_TEMPLATES = [
    Control(_id("menu", kind), study.title, children=list(map(_new, templates_of(study))))
    for kind, study in STUDIES.items()
]
_STUDIES = (
    Control(
        "new",
        Text("button|New"),
        Text("Opens a study's template, blank or with an example, or a tour of the functions."),
        "FileNew",
        children=[*_TEMPLATES, _new(FUNCTIONS)],
    ),
    Control(
        "solve",
        Text("button|Solve"),
        Text(
            "Solves the template you are in and rewrites its results, which Undo cannot take "
            "back. On any other table, opens a new solved workbook."
        ),
        "CalculateNow",
        studies.solve,
    ),
    Control(
        "report",
        Text("button|Report"),
        Text("Solves, and opens the answer as a new workbook. Yours is left as it is."),
        "CreateReport",
        studies.report,
    ),
    Control(
        "roll_up",
        Text("button|Roll up"),
        Text("Solves every workbook in a folder of units' returns, and opens one that joins them."),
        "Consolidate",
        studies.roll_up,
    ),
)
_FORMULAS = (
    Control(
        "explain_error",
        Text("Explain error"),
        Text("Says why the selected cell shows an error, and what to do about it."),
        "ErrorChecking",
        formulas.explain_error,
    ),
    Control(
        "repair_formulas",
        Text("Repair formulas"),
        Text("Mends FR_ formulas that show #NAME? or point to the add-in on another PC."),
        "Refresh",
        formulas.repair_formulas,
    ),
)
_SUPPORT = (
    Control(
        "check_installation",
        Text("Check installation"),
        Text("Checks that FleetReady's files are in place and that a formula calculates."),
        "AcceptInvitation",
        support.check_installation,
    ),
    Control(
        "help",
        Text("button|Help"),
        Text("Opens a guide to the buttons, the errors and every function. It needs no network."),
        "Help",
        _help,
    ),
)
GROUPS = (
    Control("group_studies", Text("ribbon|Studies"), children=_STUDIES),
    Control("group_formulas", Text("ribbon|Formulas"), children=_FORMULAS),
    Control("group_support", Text("ribbon|Support"), children=_SUPPORT),
)


def every_control(controls: Sequence[Control] = GROUPS) -> Iterator[Control]:
    for control in controls:
        yield control
        yield from every_control(control.children)
