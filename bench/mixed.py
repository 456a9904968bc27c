"""The long form of the mixed property test: random small instances, each checked against brute force.

Exits with 1 at the first fault, and prints the call that shows it. `make mixed-checked` runs it on the
checked build, and `make mixed-asan` under AddressSanitizer.
"""

import faulthandler
import sys
from argparse import ArgumentParser
from collections import Counter
from time import perf_counter

WIDE_EVERY = 20  # one instance in so many has wide ranges


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=int, default=100_000, help="how many to try (100,000)")
    parser.add_argument("--first", type=int, default=0, help="the first seed (0)")
    parser.add_argument("--build", help="the folder of another build, such as build/asan/lib")
    parser.add_argument("--verbose", action="store_true", help="print each seed first, to find a crash")
    arguments = parser.parse_args()
    if arguments.build:
        sys.path.insert(0, arguments.build)
    # Not before the path is set.
    from solver.cp import network
    from tests.solver.mixed_checks import check_seed
    from tests.solver.wide import check_wide_seed

    faulthandler.enable()
    print(f"Engine: {network.__file__}", flush=True)
    outcomes: Counter[str] = Counter()
    start = perf_counter()
    for done, seed in enumerate(range(arguments.first, arguments.first + arguments.instances), 1):
        if arguments.verbose:
            print(f"seed {seed}", flush=True)
        result = (check_wide_seed if seed % WIDE_EVERY == WIDE_EVERY - 1 else check_seed)(seed)
        outcomes["pins refused" if result is None else result.outcome] += 1
        if done % 5000 == 0 or done == arguments.instances:
            tally = ", ".join(f"{count:,} {outcome}" for outcome, count in outcomes.most_common())
            print(f"{done:,} instances with no fault, in {perf_counter() - start:.0f} s: {tally}", flush=True)


if __name__ == "__main__":
    main()
