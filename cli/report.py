"""A result in words: the assignment, why the rest was left out, and the verdict last, where the eye ends."""

import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from textwrap import fill

from cli import files
from solver.model.base import Value
from solver.model.findings import Findings
from solver.model.instance import Instance
from solver.model.options import Options
from solver.model.result import Blocker, Conflict, Result, UnassignedVariable
from solver.model.wording import counted, listing
from solver.views import wording
from solver.views.naming import Naming, Unit

# --json has everything. People get what can be taken in.
MOST_VARIABLES_EXPLAINED = 10
MOST_REASONS = 8
MOST_LISTED = 8
MOST_SOLUTIONS_ON_SCREEN = 10

COLOURS = {"solved": "bold green", "partial": "bold yellow", "infeasible": "bold red"}
STOPS = {
    "solved": "Finished",
    "exhausted": "Finished",
    "cutoff": "Stopped at the strategy's own limit",
    "time_limit": "Stopped at the time limit",
    "node_limit": "Stopped at the node limit",
    "cancelled": "Interrupted",
}

# A heading, and the lines below it.
Section = tuple[str, list[str]]


class Printer:
    """Styles and columns on a terminal; in a pipe, plain lines that are never wrapped."""

    def __init__(self) -> None:
        self.console = None
        if sys.stdout.isatty():
            from rich.console import Console

            self.console = Console(markup=False, highlight=False, emoji=False)

    def line(self, text: str = "", style: str = "", hang: int = 0) -> None:
        """On a terminal a long line wraps between words, and goes on at column `hang`."""
        if self.console:
            indent = " " * (hang or len(text) - len(text.lstrip()) + 2)
            width = max(self.console.width, 2 * len(indent))
            wrapped = fill(files.harmless(text), width, subsequent_indent=indent, break_on_hyphens=False)
            self.console.print(wrapped, style=style, soft_wrap=True)
        else:
            files.write(f"{files.harmless(text)}\n".encode())

    def sections(self, sections: Iterable[Section]) -> None:
        for heading, lines in sections:
            self.line(heading, "bold")
            for line in lines:
                self.line(f"  {line}")
            self.line()

    def assignment(self, values: Mapping[str, Value], naming: Naming) -> None:
        cells = [files.harmless(f"{name} = {naming.value(name, value)}") for name, value in values.items()]
        if self.console and cells:
            from rich.cells import cell_len

            # Rich's own columns take seconds to lay out a large assignment.
            width = max(map(cell_len, cells)) + 3
            height = -(-len(cells) // max(1, self.console.width // width)) if len(cells) > 12 else len(cells)
            padded = [cell + " " * (width - cell_len(cell)) for cell in cells]
            cells = ["".join(padded[row::height]).rstrip() for row in range(height)]
        files.write("".join(f"{cell}\n" for cell in cells).encode())


def print_result(instance: Instance, options: Options, result: Result) -> None:
    out, naming = Printer(), Naming.of(instance)
    if len(result.solutions) > 1:
        _print_solutions(out, result, naming)
    elif result.assignment:
        out.assignment(result.assignment, naming)
        out.line()
    out.sections([*_sections(instance, result, naming), *_shortcomings(instance, result)])
    out.line(_verdict(instance, options, result), COLOURS[result.outcome])
    stats = result.stats
    work = f"{counted(stats.nodes, 'node')}, {counted(stats.failures, 'failure')}"
    out.line(f"{STOPS[str(result.stop_reason)]} after {stats.seconds:.2f} s ({work}).", "dim")


def print_findings(instance: Instance, assignment: Mapping[str, Value], findings: Findings) -> None:
    out, naming = Printer(), Naming.of(instance)
    out.sections(_shortcomings(instance, findings))
    for fault in findings.violations:
        named = f" ({fault.name})" if fault.name else ""
        where = "" if fault.constraint is None else f"constraint #{fault.constraint}{named}: "
        out.line(where + fault.detail + naming.gloss(fault.variables, assignment))
    if findings.unassigned:
        out.line(f"unassigned: {listing(findings.unassigned)}")
    size = f"{findings.assigned:,} of {counted(findings.total, 'variable')} assigned"
    cost = f", {wording.cost_in_brief(findings.cost, findings.objective)}" if instance.has_costs else ""
    unmet = f"; {wording.unmet_in_brief(instance, findings.unmet)}" if findings.unmet else ""
    if findings.consistent:
        style = "bold yellow" if unmet else "bold green"
        out.line(f"consistent: {size}, for a score of {findings.score:,}{cost}{unmet}.", style)
    else:
        violations = counted(len(findings.violations), "violation")
        out.line(f"inconsistent: {violations}; {size}{cost}{unmet}.", "bold red")


def _print_solutions(out: Printer, result: Result, naming: Naming) -> None:
    shown = result.solutions[:MOST_SOLUTIONS_ON_SCREEN] if out.console else result.solutions
    for number, solution in enumerate(shown, start=1):
        out.line(f"Solution {number}", "bold")
        out.assignment(solution, naming)
        out.line()
    if len(shown) < len(result.solutions):
        out.line(f"These are the first {len(shown)}. A pipe or --json gets {len(result.solutions):,}.", "dim")


def _verdict(instance: Instance, options: Options, result: Result) -> str:
    assigned = f"{result.assigned:,} of {counted(result.total, 'variable')} assigned"
    cost = proved = ""
    if instance.has_costs or result.cost:
        cost = wording.cost_in_brief(result.cost, result.objective)
        proved = wording.cost_bound_in_brief(result.cost, result.cost_bound, result.objective)
    if result.outcome == "solved":
        if options.max_solutions == 1:
            return f"solved: {assigned}, {cost}. {proved}" if cost else f"solved: {assigned}."
        more = "in all" if result.stop_reason == "exhausted" else "found; there may be more"
        best = f" The best is one {cost}." if cost else ""
        return f"solved: {counted(result.solution_count, 'solution')} {more}.{best}"
    if result.score != result.assigned:
        assigned += f", for a score of {result.score:,}"
    if result.outcome == "infeasible":
        is_best = result.score == result.bound
        assigned += ", which is the best possible" if is_best else f", and no score can pass {result.bound:,}"
    if result.unmet:
        assigned += f"; {wording.unmet_in_brief(instance, result.unmet)}"
    assigned += f". This plan comes {cost}. {proved}" if cost else "."
    if result.outcome == "infeasible":
        return f"infeasible: no complete assignment exists. {assigned}"
    return f"partial: {assigned} A complete assignment may exist."


def _sections(instance: Instance, result: Result, naming: Naming) -> Iterator[Section]:
    if result.dropped:
        lines = [f"{d.variable} = {naming.value(d.variable, d.value)}: {d.reason}" for d in result.dropped]
        yield "Dropped from the starting assignment", _first(lines, MOST_LISTED)
    if result.changed:
        yield f"Changed from the starting assignment ({len(result.changed):,})", [_joined(result.changed, 40)]
    if result.unassigned:
        units = naming.units(result.unassigned)
        yield f"Left out ({len(units):,})", list(_left_out(instance, result, units, naming))
    if result.explanation and result.explanation.shortages:
        yield "More is needed than there is", [shortage.text for shortage in result.explanation.shortages]
    if result.explanation and result.explanation.conflict:
        yield "These cannot all hold", list(_conflict(instance, result.explanation.conflict))


def _shortcomings(instance: Instance, plan: Result | Findings) -> Iterator[Section]:
    if plan.unmet:
        lines = [f"{label(instance, e.constraint)}: {wording.shortfall(instance, e)}" for e in plan.unmet]
        heading = f"These hold only because of the blanks ({len(lines):,})"
        yield heading, _first(lines, 2 * MOST_LISTED)
    if plan.penalties:
        width = max(len(f"{each.cost:,}") for each in plan.penalties)
        lines = [
            f"{each.cost:>{width},}  {wording.title_of_penalty(instance, each)}"
            + ("" if each.constraint is None else f" [#{each.constraint}]")
            + (
                ""
                if abs(each.cost) == abs(each.amount)
                else f": {each.amount:,} x {each.cost // each.amount:,}"
            )
            for each in plan.penalties[:MOST_LISTED]
        ]
        if len(plan.penalties) > MOST_LISTED:
            rest = plan.cost - sum(each.cost for each in plan.penalties[:MOST_LISTED])
            lines.append(f"and {rest:,} from the others")
        yield "What costs most", lines


def _left_out(instance: Instance, result: Result, units: list[Unit], naming: Naming) -> Iterator[str]:
    explained = {each.variable: each for each in result.explanation.unassigned} if result.explanation else {}
    told = [unit for unit in units if not explained.keys().isdisjoint(unit.variables)][
        :MOST_VARIABLES_EXPLAINED
    ]
    for unit in told:
        members = [explained[name] for name in unit.variables if name in explained]
        notes = dict.fromkeys(member.note for member in members if member.note)
        yield f"{unit.title}: {'; '.join(notes)}" if notes else unit.title
        for member in members[:MOST_LISTED]:
            subject = "" if member.variable == unit.title else f"{member.variable} "
            yield from (f"  {subject}{line}" for line in _reasons(instance, result, member, naming))
    if rest := [unit.title for unit in units if unit not in told]:
        yield ("also " if told else "") + _joined(rest, 40)


def _reasons(instance: Instance, result: Result, variable: UnassignedVariable, naming: Naming) -> list[str]:
    """A line for each run of values that the same things block."""
    lines = []
    for blockers, options in groupby(variable.options, key=lambda option: option.blocked_by):
        if blockers:
            values = _joined([naming.value(variable.variable, each.value) for each in options], MOST_LISTED)
            others = f" (and {len(blockers) - 1:,} more)" if len(blockers) > 1 else ""
            lines.append(f"not {values}: {_blocker(instance, result, blockers[0], naming)}{others}")
    if len(lines) > MOST_REASONS or (lines and variable.truncated):
        return [*lines[:MOST_REASONS], "and so on for its other values"]
    return lines


def _blocker(instance: Instance, result: Result, blocker: Blocker, naming: Naming) -> str:
    names = [name for name in blocker.variables if name in result.assignment]
    others = [f"{name} = {naming.value(name, result.assignment[name])}" for name in names]
    return label(instance, blocker.constraint) + (f", with {_joined(others, 4)}" if others else "")


def _conflict(instance: Instance, conflict: Conflict) -> Iterator[str]:
    yield from _first([label(instance, index) for index in conflict.constraints], 2 * MOST_LISTED)
    if conflict.variables:
        yield f"over {_joined(conflict.variables, 2 * MOST_LISTED)}"


def label(instance: Instance, index: int) -> str:
    """What people would call a constraint, with its index."""
    return f"{wording.title_of_constraint(instance, index)} [#{index}]"


def _first(lines: list[str], most: int) -> list[str]:
    return lines if len(lines) <= most + 1 else [*lines[:most], f"and {len(lines) - most:,} more"]


def _joined(words: Sequence[str], most: int) -> str:
    return ", ".join(_first(list(words), most))
