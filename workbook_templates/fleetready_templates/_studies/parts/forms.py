"""The shapes that a parts list or its history may have."""

from dataclasses import replace

from fleetready_templates._fields import Field, TableForm
from fleetready_templates._language import Text
from fleetready_templates._studies.parts.columns import (
    DESCRIPTION,
    HISTORY,
    ISSUE_DATE,
    ISSUED,
    MAX_STOCK,
    MIN_STOCK,
    MTTR,
    ON_HAND,
    OUTPUTS,
    PART,
    PERIOD,
    PRICE,
    QUANTITY,
    RATIO,
    SYSTEMS,
    UTILISATION,
)
from fleetready_templates._study import Slot

# What the heading of a column or setting may hold where it has none of the names above.
LOOKS_LIKE = {
    QUANTITY: r"\b(?:qty|quantity|units|pcs) ?(?:per|/)|install|fitted|population|in use|qpei"
    r"|장착|대당|설치|개수",
    PRICE: r"price|cost|value|[$€£₩]|단가|가격",
    MTTR: r"repair(?! cost)|mttr|downtime|replacement time|(?:수리|정비|교체).*(?:시간|기간|일)",
    ON_HAND: r"^(?!.*(?:min|max|safety|최[소대저고]|안전|번호|대수|\bno\b|number|code))"
    r".*(?:stock|hand|inventory|balance|available|warehouse|store|재고|보유|잔량|잔고)",
    MIN_STOCK: r"\bmin(?:imum)?\b(?![)\]])|safety|최[소저]|안전",
    MAX_STOCK: r"\bmax|최[대고]",
    RATIO: r"varian|분산",
    ISSUED: r"qty|quantity|units|pcs|issued|used|amount|count|량|개수",
}
ON_ORDER = r"on order|ordered|dues? in|in transit|청구 ?중|발주|(?:입고|수입) ?예정"
SETTINGS_LOOK_LIKE = {
    SYSTEMS: r"fleet|systems|vehicles|trucks|machines|aircraft|대수|장비 ?수",
    UTILISATION: r"utili[sz]|duty|(?:operating|running|flying|annual) h|h(?:ou)?rs ?(?:per|/)"
    r"|가동[률율]|(?:운용|가동) ?시간",
}

_SHEET = Text("Parts")
# What a list of issues may say of a part, besides the issue itself.
_PART_FACTS = (DESCRIPTION, PERIOD, PRICE, MTTR, ON_HAND, MIN_STOCK, MAX_STOCK)


def parts_form(rates: tuple[Field, ...], others: tuple[Field, ...], priced: bool) -> TableForm:
    needs = [(PART.key,), (*(rate.key for rate in rates), HISTORY.key)]
    return TableForm(
        "parts",
        _SHEET,
        (PART, DESCRIPTION, *rates, *others),
        (*needs, (PRICE.key,)) if priced else tuple(needs),
        unique=(PART.key,),
        series=HISTORY,
        outputs=OUTPUTS,
    )


def parts_slots(form: TableForm) -> tuple[Slot, ...]:
    facts = tuple(replace(fact, may_be_blank=True) for fact in _PART_FACTS if fact in form.fields)
    issues = TableForm(
        "issues", _SHEET, (PART, ISSUE_DATE, ISSUED, *facts), ((PART.key,), (ISSUE_DATE.key,))
    )
    # Beside a date, "Demand" is a quantity issued, which the parts form would take for a rate.
    dated_demand = replace(
        issues,
        fields=(PART, ISSUE_DATE, replace(ISSUED, synonyms=HISTORY.synonyms), *facts),
        needs=(*issues.needs, (ISSUED.key,)),
    )
    months = TableForm(
        "months", _SHEET, (PART, DESCRIPTION), ((PART.key,), (HISTORY.key,)), (PART.key,), HISTORY
    )
    history_help = Text("A demand history in its own file: a column a month, or dated issues.")
    return (
        Slot("parts", _by_number_or_name(dated_demand, form, issues), template=form),
        Slot(
            HISTORY.key,
            _by_number_or_name(months, issues),
            optional=True,
            file_help=history_help,
            in_main_file=False,
            supplies=HISTORY.key,
        ),
    )


def _by_number_or_name(*forms: TableForm) -> tuple[TableForm, ...]:
    """Each form, and then the same for a list whose descriptions are the only names it has."""
    names = (DESCRIPTION.key, *DESCRIPTION.label.spellings(), *DESCRIPTION.synonyms)
    part = replace(PART, synonyms=names)
    return tuple(
        variant
        for form in forms
        for variant in (
            form,
            replace(form, fields=(part, *(f for f in form.fields[1:] if f.key != DESCRIPTION.key))),
        )
    )
