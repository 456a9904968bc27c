"""From a FlatZinc file to an instance, and from the instance's solutions back to the file's output."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import product
from typing import Any

from solver.formats import terms as t
from solver.formats.budget import Budget
from solver.formats.flatzinc import bounds, functions
from solver.formats.flatzinc.constraints import write_domain, write_rule
from solver.formats.flatzinc.definitions import choose_definitions
from solver.formats.flatzinc.flat import UNBOUNDED, Domain, Operand, Output, ends, linear, size, within
from solver.formats.flatzinc.partners import define_partners
from solver.formats.flatzinc.simplify import simplify
from solver.formats.flatzinc.slack import define_slack
from solver.formats.flatzinc.syntax import parse
from solver.formats.flatzinc.writer import Writer
from solver.model.errors import InputError
from solver.model.wording import listing

WIDE = 100_000  # values in a domain, beyond which it is worth looking for tighter bounds


def read(text: str) -> dict[str, Any]:
    """The instance as plain data. Every output is a variable, and defined ones count in no score."""
    translation = Translation(text, keep_outputs=True)
    if translation.narrowed:
        limit = translation.budget.limits.describe("max_domain_size")
        raise InputError.at(
            "",
            f"the constraints leave too many values for {listing(translation.narrowed, 5)}: {limit}; "
            'declare tighter bounds, as in "var 0..1000"',
        )
    return translation.data


class Translation:
    """With `keep_outputs`, a result speaks for itself. Without, the search is leaner and needs `output`."""

    def __init__(self, text: str, keep_outputs: bool = False) -> None:
        self.budget = Budget()
        self.model = model = parse(text, self.budget)
        simplify(model)
        decisions = model.shown() if keep_outputs else set()
        choose_definitions(model, decisions)
        define_partners(model, decisions)
        self._tighten()
        reaches = bounds.reaches(model)
        has_slack = model.sign != 0 and define_slack(model, reaches, decisions)
        self._full_domains = dict(model.domains)
        self._windows = self._choose_windows()
        model.domains.update(self._windows)
        if has_slack or self._windows:
            reaches = bounds.reaches(model)
        cells = list(self._cells())
        labels = {cell: label for label, cell in reversed(cells) if isinstance(cell, str)}
        self._out = Writer(model, reaches, labels, self.budget)
        self.data = self._write(cells if keep_outputs else None)
        # The variables that were cut down to fit. With any, a search that finds nothing proves nothing.
        self.narrowed = [*(labels.get(name, name) for name in self._windows), *self._out.narrowed]

    def _decisions_wider_than(self, width: int) -> list[str]:
        model = self.model
        return [
            n for n, domain in model.domains.items() if size(domain) > width and n not in model.definitions
        ]

    def _tighten(self) -> None:
        if wide := self._decisions_wider_than(WIDE):
            domains = bounds.propagated(self.model, self.model.domains)
            self.model.domains.update({name: domains[name] for name in wide})

    def _choose_windows(self) -> dict[str, Domain]:
        limits, domains = self.budget.limits, self.model.domains
        wide = self._decisions_wider_than(limits.max_domain_size)
        width = min(limits.max_domain_size, limits.max_total_values // (4 * len(wide) + 1))
        return {name: bounds.window(domains[name], max(width, 1)) for name in wide}

    def _cells(self) -> Iterator[tuple[str, Operand]]:
        """Each value of the output under its name in the model, as `x[2][3]`. Single variables come first."""
        for output in sorted(self.model.outputs, key=lambda output: output.index_sets is not None):
            places = product(*output.index_sets or ()) if output.cells else ()
            for place, cell in zip(places, output.cells, strict=True):
                yield output.name + "".join(f"[{index}]" for index in place), cell

    def _write(self, cells: list[tuple[str, Operand]] | None) -> dict[str, Any]:
        model, out = self.model, self._out
        out.write_variables()
        notes = self._write_outputs(cells or [])
        for name in list(out.inlined):
            if isinstance(name, str) and out.reaches[name].needs_check and name not in out.names:
                with out.writing(model.definitions[name].origin):
                    write_domain(out, name)
        for rule in model.rules:
            with out.writing(rule.origin):
                write_rule(out, rule)
        data: dict[str, Any] = {"constraints": out.constraints}
        if model.sign:
            total = out.flattened(linear("sum", [(model.objective, 1)]))
            terms = [
                t.product([t.literal(weight), out.term(operand)]).text for operand, weight in total.weighted()
            ]
            constant = [str(total.constant)] if total.constant or not terms else []
            data["minimize" if model.sign > 0 else "maximize"] = terms + constant
        return {
            "variables": self._variables(with_groups=cells is not None),
            **data,
            **({"data": out.tables} if out.tables else {}),
            **({"meta": {"reader_notes": notes}} if notes else {}),
        }

    def _write_outputs(self, cells: list[tuple[str, Operand]]) -> list[str]:
        out, too_wide = self._out, []
        for label, cell in cells:
            if isinstance(cell, str) and cell not in out.names and not out.fits(cell):
                too_wide.append(label)
            elif isinstance(cell, str) and out.labels[cell] == label:
                out.variable(cell)
            else:
                out.copy(label, cell)
        return [f"outputs that can take too many values are not reported: {listing(too_wide, 3)}"] * bool(
            too_wide
        )

    def _variables(self, with_groups: bool) -> list[dict[str, Any]]:
        leaders = self._out.leaders if with_groups else {}
        leading = set(leaders.values())
        variables = []
        for name, values in self._out.domains.items():
            is_range = isinstance(values, range) and values
            domain = {"min": values[0], "max": values[-1]} if is_range else list(values)
            variable: dict[str, Any] = {"name": name, "domain": domain}
            if leader := leaders.get(name):
                variable |= {"weight": 0, "group": leader}
            elif name in leading:
                variable["group"] = name
            variables.append(variable)
        return variables

    def covers_all_better_than(self, objective: int) -> bool:
        """Whether every solution with a better objective lies within the narrowed domains."""
        model, domains = self.model, dict(self._full_domains)
        if not self.narrowed or isinstance(model.objective, int):
            return True
        better = (UNBOUNDED[0], objective - 1) if model.sign > 0 else (objective + 1, UNBOUNDED[-1])
        domains[model.objective] = within(domains[model.objective], *better)
        domains = bounds.propagated(model, domains)
        if not all(domains.values()):
            return True
        fitting = (
            within(domains[name], *ends(window)) == domains[name] for name, window in self._windows.items()
        )
        return not self._out.narrowed and all(fitting)

    @cached_property
    def _behind_output(self) -> list[str]:
        """The defined variables that the output needs and that the instance lacks, in order."""
        needed, found = self.model.shown(), []
        for name, rule in reversed(self.model.definitions.items()):
            if name in needed and name not in self._out.names:
                needed.update(rule.call.variables())
                found.append(name)
        return found[::-1]

    def output(self, solution: Mapping[str, Any]) -> str:
        """A complete assignment of the instance, as the MiniZinc handbook has a solver print it."""
        known = {name: solution[label] for name, label in self._out.names.items()}

        def value(operand: Operand) -> int:
            return operand if isinstance(operand, int) else int(known[operand])

        for name in self._behind_output:
            call = self.model.definitions[name].call
            known[name] = functions.value(call, list(map(value, call.operands)))
        return "".join(_line(output, list(map(value, output.cells))) for output in self.model.outputs)


def _line(output: Output, values: list[int]) -> str:
    words = [("true" if value else "false") if output.is_boolean else str(value) for value in values]
    if output.index_sets is None:
        return f"{output.name} = {words[0]};\n"
    sets = "".join(f"{each.start}..{each.stop - 1}, " for each in output.index_sets)
    return f"{output.name} = array{len(output.index_sets)}d({sets}[{', '.join(words)}]);\n"
