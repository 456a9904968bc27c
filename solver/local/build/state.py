"""Builds the state of a local search from the plain instance."""

from solver.context import Context
from solver.local.build import rules
from solver.local.build.ceiling import add_ceiling
from solver.local.build.constraints import BUILDERS, unit_boxes_on_a_line
from solver.local.build.definitions import define_followers
from solver.local.build.model import Formula, Model, UnsupportedError, constant_node, variable_node
from solver.local.build.trees import compare
from solver.model.collector import collector_paused

MOST_EDGES = 3_000_000
FIRST_LOOK, LONGEST_BUILD = 0.15, 0.6  # shares of the budget
NO_START = -3


def build_model(
    context: Context, has_blanks: bool, has_costs: bool, seed: int, has_ceiling: bool = False
) -> Model:
    """Raises `UnsupportedError`, or `OutOfTimeError` when the clock stops first."""
    with collector_paused():
        try:
            return _build(Model(context, has_blanks, seed), has_costs, has_ceiling)
        except OverflowError:  # multiplied out, a coefficient passes 64 bits
            raise UnsupportedError from None


def _build(model: Model, has_costs: bool, has_ceiling: bool) -> Model:
    context, instance = model.context, model.context.instance
    for variable, index in context.pins.items():
        model.pairs.restrict(variable, index, index, [])
    settled = set() if model.has_blanks else define_followers(model)
    if has_ceiling:
        model.ceiling = add_ceiling(model)
    _choose_clique_form(model)
    began = context.budget_used()
    for number, constraint in enumerate(instance.constraints):
        if number % 256 == 255:
            _give_up_if_slow(context, began, number / len(instance.constraints))
        if number in settled or (constraint.penalty and not has_costs):
            continue
        if scope := constraint.scope():
            BUILDERS[constraint.type](model, constraint, constraint.penalty or 0)
        elif constraint.penalty:
            model.constant_cost += constraint.penalty * constraint.amount({}, {})
        context.clock.spend_or_raise(1500 + 50 * len(scope))
    for term in instance.terms if has_costs else ():
        rules.add_objective_term(model, term)
        context.clock.spend_or_raise(3000)
    model.seal(*_starts(model, has_costs))
    return model


def _give_up_if_slow(context: Context, began: float, share_built: float) -> None:
    """A search that takes most of the time to build leaves too little for itself and the others."""
    spent = context.budget_used() - began
    if spent > FIRST_LOOK and spent / share_built > LONGEST_BUILD:
        raise UnsupportedError


def _choose_clique_form(model: Model) -> None:
    sizes, members = [], set()
    for constraint in model.context.instance.constraints:
        if constraint.type == "all_different" or (
            constraint.type == "no_overlap" and unit_boxes_on_a_line(constraint)
        ):
            sizes.append(len(scope := constraint.scope()))
            members.update(scope)
    model.cliques_overlap = sum(sizes) >= 1.5 * len(members)
    edges = 0
    for size in sorted(sizes):
        edges += size * (size - 1)
        if edges <= MOST_EDGES:
            model.largest_clique = size


def _starts(model: Model, has_costs: bool) -> tuple[list[int], int]:
    """Each variable's starting index, and how many starting values an empty assignment has lost."""
    context = model.context
    if not context.options.start_from:
        return [], 0
    starts, lost = [NO_START] * model.variables.count, 0
    for variable, name in enumerate(model.variables.names):
        if name not in context.options.start_from:
            continue
        index = model.variables.index(variable, value := context.options.start_from[name])
        if index >= 0 and model.signal_of[variable] != variable:
            differs = Formula(
                compare(variable_node(0), "!=", constant_node(value)), (model.aliases[variable],)
            )
            rules.add_costs(model, differs, context.pricing.change_penalty * has_costs)
        else:
            starts[variable], lost = index if index >= 0 else NO_START, lost + 1
    return starts, lost
