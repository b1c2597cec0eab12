"""How long do these vehicles hold an availability target? After Ha and Kang."""

from fleetready_templates import _ha_kang
from fleetready_templates._language import Language, Text
from fleetready_templates._studies.effective_life import columns as c
from fleetready_templates._studies.effective_life import pages, settings, solving, words
from fleetready_templates._studies.effective_life.checks import prepared
from fleetready_templates._studies.effective_life.record import record
from fleetready_templates._study import SOURCE, Inputs, Study
from fleetready_templates._table import Table


def _example(language: Language) -> Inputs:
    ages = list(range(1, len(_ha_kang.AVAILABILITY) + 1))
    tables = {
        "curve": Table(c.BY_AGE, {"age": ages, "availability": _ha_kang.AVAILABILITY}),
        "roster": Table(c.ROSTER, {"age": ages[: len(_ha_kang.COUNTS)], "count": _ha_kang.COUNTS}),
    }
    source = Text("Example: the 52 trucks of Ha and Kang's paper; the price and rate are made up.")
    stated = {"target": 0.9, "assurance": 0.9, "price": 50_000_000.0, "rate": 0.045}
    return Inputs(tables, {**stated, SOURCE.key: source.render(language)})


EFFECTIVE_LIFE = Study(
    kind="effective-life",
    command="effective-life",
    title=Text("Effective life"),
    question=words.QUESTION,
    slots=c.SLOTS,
    own_settings=settings.ALL,
    also_reads=("failures",),
    example=_example,
    prepare=prepared,
    solve=solving.solve,
    cautions=words.cautions,
    caution_room=8,
    summary=pages.summary,
    record=record,
    pages=pages.pages,
    method=(
        Text(
            "Age is the year of service, from 1. Availability at an age is given, or is 1 − "
            "(repair time × failures a year + preventive hours) ÷ working hours, and never under "
            "0. Failures a year come from MTBF or from MKBF, whichever gives more."
        ),
        Text(
            "Gaps in the data are joined by straight lines. Beyond the data the curve follows its "
            "fitted line, or else stays level, and is marked as extrapolated."
        ),
        Text(
            "Fleet availability is the mean over the vehicles. Assurance is the exact chance that "
            "at least the target share is up. It takes vehicles to be up or down independently: a "
            "shared workshop or a shortage of parts makes it too hopeful."
        ),
        Text(
            "From vehicle records, each type's curve is its least-squares line on age if the slope "
            "differs from zero with 95% confidence, and otherwise level at its mean."
        ),
        Text(
            "The fleet life, the outlook, the replacement plan and the cross-checks need Solve. "
            "A replacement is taken to be as available as a vehicle of the first age."
        ),
    ),
)
