"""A row for each configuration: what to call it, its figures, and whether another beats it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from store.jobs import OPTIONS_WITH_VALUES
from store.runs import Figures


@dataclass(frozen=True)
class SummaryRow:
    configuration: int
    label: str
    figures: Figures
    shared: Figures  # of the runs that every configuration has finished, which alone can be compared
    pareto: bool
    pareto_by_nodes: bool


def summarise(
    configurations: Sequence[Mapping[str, Any]], figures: Mapping[int, Figures], shared: Mapping[int, Figures]
) -> list[SummaryRow]:
    by_time, by_nodes = pareto_front(shared), pareto_front(shared, by_nodes=True)
    return [
        SummaryRow(
            at, label, figures.get(at, Figures()), shared.get(at, Figures()), at in by_time, at in by_nodes
        )
        for at, label in enumerate(labels(configurations))
    ]


def pareto_front(figures: Mapping[int, Figures], *, by_nodes: bool = False) -> set[int]:
    """Those for which no other is as quick and as good, and better in one of the two."""
    points = {
        number: (effort, (-each.mean_score, each.mean_cost or 0))
        for number, each in figures.items()
        if (effort := each.mean_nodes if by_nodes else each.median_seconds) is not None
        and each.mean_score is not None
    }
    front: list[tuple[float, tuple[float, float]]] = []
    for effort, loss in sorted(points.values()):
        if not front or loss < front[-1][1]:
            front.append((effort, loss))
    return {number for number, point in points.items() if point in front}


def labels(configurations: Sequence[Mapping[str, Any]]) -> list[str]:
    """Each one's strategy, and those of its options that are not the same in all."""
    differing = differing_options(configurations)
    return [label(options, differing) for options in configurations]


def differing_options(configurations: Sequence[Mapping[str, Any]]) -> list[str]:
    names = dict.fromkeys(name for options in configurations for name in options if name != "strategy")
    first = configurations[0]
    return [
        name for name in names if any(each.get(name, ...) != first.get(name, ...) for each in configurations)
    ]


def label(options: Mapping[str, Any], shown: Sequence[str]) -> str:
    words = [strategy_text(options.get("strategy"))]
    for name in shown:
        if name in options:
            words.append(name if name in OPTIONS_WITH_VALUES else f"{name}={value_text(options[name])}")
    return " ".join(words)


def strategy_text(strategy: Mapping[str, Any] | None) -> str:
    """The form that the options read back, such as `lan:limit=5`."""
    if strategy is None:
        return "auto"
    parameters = ",".join(f"{key}={value_text(value)}" for key, value in strategy.items() if key != "name")
    return f"{strategy['name']}:{parameters}" if parameters else str(strategy["name"])


def value_text(value: Any) -> str:
    if isinstance(value, Mapping):
        return strategy_text(value)
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    return f"{value:g}" if isinstance(value, float) else str(value)
