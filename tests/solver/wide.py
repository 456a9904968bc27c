"""Small random instances over wide ranges, such as a day of seconds, with min and max in their costs.

Their bounds can push each other along one step at a time. Brute force tries only a grid of their values,
which is enough to catch a false proof: no assignment on the grid may beat a bound.
"""

from contextlib import suppress
from itertools import product
from random import Random

from solver import InputError
from solver.model.check import broken_constraints
from solver.model.cost import price
from solver.model.instance import parse_instance
from solver.model.options import parse_options
from solver.run import run

GRID = 4  # steps from one end of a range to the other
NODE_LIMIT = 2000
WORK_TO_SET_UP = 100_000_000  # a unit of work is a nanosecond or two


class WideDraw(Random):
    def __init__(self, seed):
        super().__init__(seed)
        self.width = self.choice([86_400, 86_400, 525_600, 999_996])
        self.names = list("abcd"[: self.randint(2, 4)])

    def length(self):
        return self.choice([1, 2, 1800, self.width // GRID])

    def some(self, least=2):
        return self.sample(self.names, self.randint(least, len(self.names)))

    def time(self):
        name = self.choice(self.names)
        return self.choice([name, name, f"{name} + {self.length()}"])

    def extreme(self, function=None):
        items = [self.choice([name, f"{name} + {self.length()}"]) for name in self.some(1)]
        items += [str(self.length())] * (len(items) == 1 or self.random() < 0.2)
        return f"{function or self.choice(['min', 'max'])}({', '.join(items)})"

    def quantity(self):
        a, b = self.sample(self.names, 2)
        return self.choice(
            [
                *(self.extreme(), self.extreme(), self.extreme(), self.time(), self.time()),
                *(f"abs({a} - {b})", f"({a} + {b}) // 2", f"60 * ({a} // 60)", f"2 * {a} - {b}"),
            ]
        )

    def cost(self):
        a, b = self.sample(self.names, 2)
        return self.choice(
            [
                f"{self.extreme('max')} - {self.extreme('min')}",
                f"{self.quantity()} - ({self.quantity()})",
                f"{self.randint(1, 3)} * {self.extreme()}",
                f"2 * max({a}, {b}) - {a} - {b}",
                f"max(0, {a} - {b} + {self.length()})",
                self.extreme(),
            ]
        )

    def comparison(self):
        return f"{self.quantity()} {self.choice(['<', '<=', '<=', '==', '!='])} {self.quantity()}"

    def constraint(self):
        names = self.some()
        tasks = [{"start": name, "duration": self.length()} for name in names]
        boxes = [{"origin": [name], "size": [self.length()]} for name in names]
        coefficients = [self.choice([1, 1, 2, 3]) * (-1) ** place for place in range(len(names))]
        op, measure = self.choice(["<=", "==", ">"]), self.choice(["days", "gaps", "load", "stretch"])
        made = self.choice(
            [
                *({"expr": self.comparison()} for _ in range(4)),
                {"expr": f"{self.comparison()} or {self.comparison()}"},
                {"type": "no_overlap", "boxes": boxes},
                {"type": "no_overlap", "boxes": boxes},
                {
                    "type": "cumulative",
                    "tasks": [t | {"demand": self.randint(1, 2)} for t in tasks],
                    "capacity": 2,
                },
                {"type": "linear", "variables": names, "coefficients": coefficients, "op": op, "rhs": 1},
                {"type": "all_different", "variables": names},
                {"type": "distinct", "variables": names, "max": len(names) - 1},
                {"type": "element", "array": names, "index": self.choice(self.names), "value": names[-1]},
                {"type": "lex", "rows": [names, names[::-1]], "strict": True},
                {
                    "type": "agenda",
                    "tasks": tasks,
                    "day_length": 3600,
                    "measure": measure,
                    "max": self.length(),
                },
            ]
        )
        return made | ({"penalty": self.randint(1, 5)} if self.random() < 0.15 else {})

    def data(self):
        return {
            "variables": {name: {"min": 0, "max": self.width} for name in self.names},
            "constraints": [self.constraint() for _ in range(self.randint(0, 3))],
            "minimize": [self.cost() for _ in range(self.randint(1, 2))],
            "maximize": [self.extreme() for _ in range(self.random() < 0.4)],
        }


def wide_instance(seed):
    for attempt in range(20):
        with suppress(InputError):
            return parse_instance(WideDraw(f"{seed} {attempt}").data())
    raise AssertionError("no valid instance was drawn")


def solve_counting_work(instance, **options):
    watched = []
    result = run(instance, parse_options(options), watched.append)
    return result, watched[-1].context.clock.work


def consistent_on_the_grid(instance):
    choices = [[None, *values[:: (len(values) - 1) // GRID]] for values in instance.domains.values()]
    for values in product(*choices):
        assignment = {name: v for name, v in zip(instance.domains, values, strict=True) if v is not None}
        if not any(broken_constraints(instance, assignment)):
            yield assignment


def check_wide_seed(seed):
    instance = wide_instance(seed)
    try:
        result, work = solve_counting_work(instance, seed=seed, node_limit=NODE_LIMIT, time_limit=600)
        # A step may look at each value of a variable, but not at each pair of values.
        assert work <= WORK_TO_SET_UP + NODE_LIMIT * len(instance.domains["a"])
        known = list(consistent_on_the_grid(instance))
        assert max(map(len, known)) <= result.bound
        assert all(result.cost_bound <= price(instance, a).cost for a in known if len(a) == result.score)
    except Exception as error:
        error.add_note(f"seed {seed}: solve({instance.to_data()}, seed={seed}, node_limit={NODE_LIMIT})")
        raise
    return result
