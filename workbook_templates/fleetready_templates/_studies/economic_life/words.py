"""The answer in sentences, and what must be said beside it."""

from collections.abc import Iterator, Sequence

from fleetready import life
from fleetready.life._cost_trend import FEWEST_VEHICLES
from fleetready_templates._language import Text, some
from fleetready_templates._layout.blocks import Lines, Tone
from fleetready_templates._reading.cells import look_alikes
from fleetready_templates._studies.economic_life import columns as c
from fleetready_templates._studies.economic_life.solving import Group, Lives, about
from fleetready_templates._study import Inputs

QUESTION = Text("At what age is it cheapest to replace a vehicle?")
AT_LEAST = Text("life|at least {value}")
OR_MORE = Text("life|{value} or more")
BASES = {
    "recorded": Text("basis|records"),
    "fitted": Text("basis|trend"),
    "extrapolated": Text("basis|trend, extrapolated"),
}
_NAMED_IN_HEADLINE = 4
_HIGH_RATE = 0.25
# Costs this many times smaller than the price, over all the records, hint at a lost "thousands".
_SUSPECT_RATIO = 500


def rounded(number: float, decimals: int = 0) -> str:
    """As a sheet's ROUND and & write it: halves go up, and there are no idle zeros."""
    return f"{round(number * (1 + 1e-12), decimals):.15g}"


def bounded(number: float | None, at_horizon: bool, decimals: int = 0) -> float | Text | None:
    """A life on the horizon is words, so that it never passes for a plain number."""
    if number is None or not at_horizon:
        return number
    return AT_LEAST.filled(value=rounded(number, decimals))


def near_range(best: life.EconomicLife) -> Text | str:
    span = f"{best.near_first}–{best.near_last}"
    return OR_MORE.filled(value=span) if best.near_at_horizon else span


def basis(group: Group) -> Text:
    return BASES["extrapolated" if group.extrapolated else "fitted" if group.trend else "recorded"]


def headline(answer: Lives | None) -> Lines:
    words = QUESTION if answer is None else _lives(answer.groups)
    return Lines([words], Tone.HEADLINE, "front_headline", room=4 if answer is None else 2)


def _lives(groups: Sequence[Group]) -> Text:
    if len(groups) == 1:
        return Text("The economic life is {life}.", life=_life(groups[0]))
    if len(groups) > _NAMED_IN_HEADLINE:
        ranked = sorted(groups, key=lambda group: (group.best.life, group.best.at_horizon))
        return Text(
            "Over {count} groups, the economic life runs from {shortest} to {longest}.",
            count=len(ranked),
            shortest=_life(ranked[0]),
            longest=_life(ranked[-1]),
        )
    together = all(group.extrapolated for group in groups)
    each = Text("life|{life} for {group}")
    lives = [each.filled(life=_life(g, marked=not together), group=g.name) for g in groups]
    if together:
        return Text("Extrapolated from the trend, the economic life is {life}.", life=lives)
    return Text("The economic life is {life}.", life=lives)


def _life(group: Group, *, marked: bool = True) -> Text:
    words = Text("life|{years} years", years=rounded(group.years, 2))
    if group.years == 1:
        words = Text("life|1 year")
    if group.best.at_horizon:
        words = AT_LEAST.filled(value=words)
    return (
        Text("life|{life} (extrapolated)", life=words) if marked and group.extrapolated else words
    )


def comparison(answer: Lives | None) -> Lines:
    said = [_comparison(answer)] if answer and len(answer.groups) > 1 else []
    return Lines(said, name="front_comparison", room=2)


def _comparison(answer: Lives) -> Text:
    result = answer.comparison
    if isinstance(result, Text):
        return Text("Whether the groups differ was not tested. {reason}", reason=result)
    words = Text("The records do not show that the groups differ in cost at equal ages ({p}).")
    if result.differ:
        words = Text("The groups differ in cost at equal ages by more than chance explains ({p}).")
    words = words.filled(p=f"p = {result.p_value:.3f}" if result.p_value >= 0.001 else "p < 0.001")
    compared = {group.name for group in answer.compared}
    if small := [group.name for group in answer.groups if group.name not in compared]:
        return Text("{result} Too small to be tested: {names}.", result=words, names=some(small))
    return words


def cautions(inputs: Inputs, answer: Lives) -> list[Text]:
    """Each finding once, with the groups of which it holds."""
    found: dict[str, tuple[Text, list[str]]] = {}
    for group in answer.groups:
        for words in (*_of_the_life(group), *_of_the_records(group)):
            found.setdefault(str(words), (words, []))[1].append(group.name)
    said = [about(", ".join(some(names)), words) for words, names in found.values()]
    if (rate := inputs.number(c.RATE)) > _HIGH_RATE:
        high = Text("An interest rate of {rate:.0%} a year is very high. Check it.", rate=rate)
        said.insert(0, high)
    if alike := look_alikes([group.name for group in answer.groups]):
        words = Text(
            "These groups have almost the same name. If they are one, spell it one way: {names}."
        )
        said.append(words.filled(names=some(alike)))
    price = inputs.optional_number(c.PRICE)
    if price and all(group.price != price for group in answer.groups):
        said.append(Text("Every group has its own price, so the Purchase price setting is unused."))
    return said


def _of_the_life(group: Group) -> Iterator[Text]:
    if group.no_trend:
        yield Text("{reason} The life is from the records alone.", reason=group.no_trend)
    if group.extrapolated:
        yield Text(
            "The life lies past the {periods} periods on record. It holds only if costs keep to "
            "their trend.",
            periods=group.periods,
        )
    if group.best.at_horizon:
        yield Text("The cost is lowest in the last period, so the true life may be longer.")
        if not (group.trend or group.no_trend):
            yield Text("To look past the records, set Follow the trend (--trend).")
    if group.best.near_elsewhere:
        yield Text(
            "The cost dips more than once. These periods are also within 1%: {periods}.",
            periods=some([str(period) for period in group.best.near_elsewhere]),
        )
    if group.trend and group.has_salvage:
        yield Text("The trend method leaves salvage values out.")
    if group.trend and not group.recorded.at_horizon:
        recorded = group.recorded
        if not recorded.near_at_horizon and not (
            recorded.near_first <= group.best.life <= recorded.near_last
        ):
            yield Text("The records alone give another life: {life} periods.", life=recorded.life)


def _of_the_records(group: Group) -> Iterator[Text]:
    records = group.records
    if records.gap:
        yield Text(
            "No vehicle has period {period}, so later costs were left out: {count:,}.",
            period=records.gap,
            count=records.rows_after_gap,
        )
    observed = records.observed
    spans = group.periods - observed[:, ::-1].argmax(axis=1) - observed.argmax(axis=1)
    if holes := int(spans.sum() - observed.sum()):
        yield Text(
            "Periods missing inside a vehicle's records ({count:,}) count as unknown, not as 0. "
            "Where nothing was spent, enter 0, or the mean cost is too high.",
            count=holes,
        )
    seen = int(records.vehicles_observed[min(group.best.life, group.periods) - 1])
    if seen < min(FEWEST_VEHICLES, len(records.vehicles) / 2):
        yield Text("The costs near that life rest on only {count} vehicle(s).", count=seen)
    spent = records.mean_cost
    if spent[0] > group.price or spent.sum() * _SUSPECT_RATIO < group.price:
        yield Text("The costs are out of scale with the price. Check that both are in one unit.")
    if records.salvage.max() > group.price:
        yield Text("A salvage value is above the purchase price. Check both.")
