"""Read the variables and constraints of an instance one by one, so that a mistake in one hides no other."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, TypeVar

from pydantic import ValidationError

from solver.model import limits
from solver.model.audit import Audit, Path
from solver.model.base import LARGEST_TERM, Part, match_word, normalise
from solver.model.bulk import PairReader, bare_expr, domain_key, take_variables
from solver.model.constraints import TYPES, BaseConstraint, Constraint, Expr
from solver.model.data import read_tables
from solver.model.errors import MAX_MISTAKES, InputError, Mistake, pointer_to
from solver.model.objective import ObjectiveTerm
from solver.model.pairs import Pairs
from solver.model.spans import overflow
from solver.model.translate import translate
from solver.model.variable import Range, Variable
from solver.model.wording import listing, nearest, show, unknown

MAX_TOTAL_WEIGHT = 10**18
MOST_KEPT_DOMAINS = 1000

_Part = TypeVar("_Part", bound=Part)


class Reader:
    def __init__(self, is_stored: bool) -> None:
        self.limits = limits.current()
        self.audit = Audit(self.limits, is_stored)
        self.mistakes: list[Mistake] = []
        self.cost_reach = 0  # how far from 0 the cost can be
        self._key_sets: dict[frozenset[str], set[str]] = {}
        self.pairs = Pairs()

    def variables(self, given: Any) -> list[Variable] | None:
        """The sound variables; None if they are too broken for constraints to be checked against them."""
        if not isinstance(given, Mapping | list | tuple):
            self._refuse(
                "/variables", f"expected a list of variables or an object of domains, not {show(given)}"
            )
            return None
        if not self._few_enough(given, "variables"):
            return None
        variables: list[Variable] = []
        keys, items = (
            (list(given), list(given.values())) if isinstance(given, Mapping) else (None, list(given))
        )
        by_domain: dict[bytes | None, Variable] = {}
        index = -1
        while (index := take_variables(items, keys, index + 1, self.audit, by_domain, variables)) < len(
            items
        ):
            item = items[index]
            data = item if keys is None else _with_name(keys[index], item)
            if (variable := self._new_variable(data)) is not None:
                variables.append(variable)
                self.audit.declare(variable.name, variable.values)
                is_kept = type(data) is dict and len(by_domain) < MOST_KEPT_DOMAINS
                if is_kept and (key := domain_key(data["domain"])):
                    by_domain[key] = variable
            elif isinstance(data, Mapping) and isinstance(data.get("name"), str):
                self.audit.faulty.add(normalise(data["name"]))
            if self.audit.mistakes:
                self._place_mistakes(("variables", index if keys is None else keys[index]), item, data)
        self._check_totals(variables)
        return variables

    def _new_variable(self, data: Any) -> Variable | None:
        variable = self._validate(Variable, data)
        if variable is not None:
            with suppress(InputError):  # it has all the mistakes that a reply can hold
                self._audit_variable(variable)
        return None if self.audit.mistakes else variable

    def _audit_variable(self, variable: Variable) -> None:
        audit, name, domain = self.audit, variable.name, variable.domain
        if not name:
            audit.refuse("a variable's name cannot be empty", "name")
        if name in audit.declared or name in audit.faulty:
            audit.refuse(f"{show(name)} is declared twice; give each variable its own name", "name")
        audit.within_limit(variable.weight, "weight")
        if not variable.weight and variable.group is None:
            audit.refuse("a weight must be at least 1, not 0, unless the variable follows a group", "weight")
        audit.within_limit(variable.group, "group")
        if isinstance(domain, Range):
            audit.within_limit(domain.min, "domain", "min")
            audit.within_limit(domain.max, "domain", "max")
            size = domain.max - domain.min + 1
        else:
            size = len(domain)
            for value in {*domain[:1], *domain[-1:]}:
                audit.within_limit(value, "domain")
        if size > self.limits.max_domain_size and not audit.mistakes:
            audit.refuse(
                f"{show(name)} has {size:,} values: {self.limits.describe('max_domain_size')}", "domain"
            )

    def _check_totals(self, variables: list[Variable]) -> None:
        # A range is never expanded, so only its two ends count.
        size = sum([2 if type(v) is range else len(v) for v in self.audit.domains.values()])
        if size > self.limits.max_total_values:
            self._refuse(
                "/variables", f"the domains hold {size:,} values: {self.limits.describe('max_total_values')}"
            )
        weights = [variable.weight for variable in variables]
        if 0 in weights and not self.mistakes:
            weighty = {variable.group for variable in variables if variable.weight}
            if idle := [variable.name for variable in variables if variable.group not in weighty]:
                detail = (
                    f"the group of {show(idle[0])} is worth nothing; give one member a weight of at least 1"
                )
                self._refuse("/variables", detail)
        weight = sum(weights)
        if weight > MAX_TOTAL_WEIGHT:
            self._refuse("/variables", f"the weights add up to {weight:,}: the limit is {MAX_TOTAL_WEIGHT:,}")

    def constraints(self, given: Any) -> list[Constraint]:
        if not isinstance(given, list | tuple):
            self._refuse("/constraints", f"expected a list of constraints, not {show(given)}")
            return []
        if not self._few_enough(given, "constraints"):
            return []
        constraints: list[Constraint] = []
        audit, pairs, index = self.audit, PairReader(self.audit, self.pairs), -1
        while (index := pairs.take(given, index + 1, constraints)) < len(given):
            item = given[index]
            constraint = self._expr(item) if isinstance(item, str) else self._constraint(item)
            if constraint is not None:
                self.pairs.add_other()
                constraints.append(constraint)
                try:
                    constraint.audit(audit)
                    if constraint.penalty is not None:
                        self._audit_penalty(constraint, constraint.penalty)
                except InputError:  # it has all the mistakes that a reply can hold
                    pass
            if audit.mistakes:
                self._place_mistakes(
                    ("constraints", index), item, {"expr": item} if isinstance(item, str) else item
                )
        return constraints

    def _audit_penalty(self, constraint: Constraint, penalty: int) -> None:
        if penalty < 1:
            self.audit.refuse(
                f"a penalty must be at least 1, not {show(penalty)}; leave it out for a hard constraint",
                "penalty",
            )
        else:
            self.audit.within_limit(penalty, "penalty")
        if not self.audit.mistakes:
            self._add_to_cost(penalty * constraint.largest_amount(self.audit), "penalty")

    def _add_to_cost(self, reach: int, key: str) -> None:
        self.cost_reach += reach
        if self.cost_reach - reach <= LARGEST_TERM < self.cost_reach:
            self.audit.refuse(overflow("with this, the cost", self.cost_reach), key)

    def tables(self, given: Any) -> dict[str, Any]:
        with suppress(InputError):  # it has all the mistakes that a reply can hold
            self.audit.tables.update(read_tables(given, self.audit))
        self._place_mistakes(("data",), None, None)
        return self.audit.tables

    def terms(self, given: Any, key: str) -> list[ObjectiveTerm]:
        """What stands under "minimize" or "maximize": one term, or a list."""
        is_list = isinstance(given, list | tuple)
        if is_list and len(given) > self.limits.max_constraints:
            self._refuse(
                f"/{key}", f"there are {len(given):,} terms: {self.limits.describe('max_constraints')}"
            )
            return []
        terms, audit, sign = [], self.audit, 1 if key == "minimize" else -1
        for index, item in enumerate(given if is_list else [given]):
            data = {"expr": item} if isinstance(item, str) else item
            try:
                if not isinstance(data, dict | ObjectiveTerm):
                    audit.refuse(
                        f'expected an expression in quotes or an object with "expr", not {show(item)}'
                    )
                elif (term := self._validate(ObjectiveTerm, data)) and term.audit(audit, sign):
                    terms.append(term)
                    self._add_to_cost(max(-term.extent.partial_low, term.extent.partial_high), "expr")
            except InputError:  # it has all the mistakes that a reply can hold
                pass
            if audit.mistakes:
                self._place_mistakes((key, index) if is_list else (key,), item, data)
        return terms

    def _expr(self, text: str) -> Expr | None:
        if type(text) is str and text.isascii() and "\0" not in text:
            bare: Expr = bare_expr(text)
            return bare
        return self._validate(Expr, {"expr": text})

    def _constraint(self, data: Any) -> Constraint | None:
        if not isinstance(data, dict):
            if isinstance(data, BaseConstraint):
                return self._validate(TYPES[data.type], data)
            self.audit.refuse(
                f'expected an expression in quotes or an object with a "type", not {show(data)}'
            )
            return None
        given = data.get("type")
        if type(given) is str and given in TYPES:
            return self._validate(TYPES[given], data)
        if kind := "expr" if given is None and "expr" in data else match_word(given, TYPES):
            return self._validate(TYPES[kind], {**data, "type": kind})
        if given is not None:
            self.audit.refuse(unknown("constraint type", given, TYPES), "type")
        elif key := nearest("type", (key for key in data if isinstance(key, str) and key != "type")):
            self.audit.refuse(unknown("key", key, ["type"]), key)
        else:
            self.audit.refuse(f'a constraint needs a "type": one of {listing(TYPES)}')
        return None

    def _validate(self, model: type[_Part], data: Any) -> _Part | None:
        try:
            part: _Part = model.__pydantic_validator__.validate_python(data)
        except ValidationError as error:
            self.audit.mistakes += translate(error, model, data)
            return None
        # The set of given keys is a third of a small part's memory, and frozen parts can share it.
        keys = part.__pydantic_fields_set__
        object.__setattr__(part, "__pydantic_fields_set__", self._key_sets.setdefault(frozenset(keys), keys))
        return part

    def _few_enough(self, given: Any, what: str) -> bool:
        if len(given) > getattr(self.limits, f"max_{what}"):
            self._refuse(
                f"/{what}", f"there are {len(given):,} {what}: {self.limits.describe(f'max_{what}')}"
            )
            return False
        return True

    def _place_mistakes(self, path: Path, item: Any, data: Any) -> None:
        """Take over the mistakes in one item. `data` is the long form of `item`, which is what was sent."""
        name = data.get("name") if isinstance(data, Mapping) else getattr(data, "name", None)
        named = path[0] == "constraints" and isinstance(name, str)
        for pointer, detail in self.audit.mistakes:
            if data is not item:
                key, _, rest = pointer[1:].partition("/")
                if data.get(key) is item:
                    pointer = rest and f"/{rest}"
                elif key == "name":
                    pointer = ""
            self._refuse(
                pointer_to(*path) + pointer, f"constraint {show(name)}: {detail}" if named else detail
            )
        self.audit.mistakes.clear()

    def _refuse(self, pointer: str, detail: str) -> None:
        self.mistakes.append(Mistake(pointer, detail))
        if len(self.mistakes) >= MAX_MISTAKES:
            raise InputError(self.mistakes)


def _with_name(name: object, item: Any) -> dict[str, Any]:
    """In the object form, a name maps to its domain, or to the rest of a variable."""
    if isinstance(item, dict) and "domain" in item and item.get("name", name) == name:
        return {**item, "name": name}
    return {"name": name, "domain": item}
