"""The papers' figures, read literally: recursive, on copied sets, with the plainest arc consistency."""


class Naive:
    """For binary tables of forbidden rows, with the first-fail and smallest-value orders."""

    def __init__(self, instance):
        self.root = {name: set(values) for name, values in instance.domains.items()}
        self.arcs = {name: [] for name in self.root}
        for table in instance.constraints:
            first, second = table.variables
            self.arcs[first].append((second, {(a, b) for a, b in table.forbidden}))
            self.arcs[second].append((first, {(b, a) for a, b in table.forbidden}))
        self.nodes = self.failures = 0
        self.best = {}
        self.counters = dict.fromkeys(self.root, 0)
        self.root = self.propagate(self.root, list(self.root))

    def propagate(self, domains, changed):
        while changed:
            source = changed.pop()
            for target, forbidden in self.arcs[source]:
                kept = {b for b in domains[target] if any((a, b) not in forbidden for a in domains[source])}
                if not kept:
                    return None
                if kept != domains[target]:
                    domains[target] = kept
                    changed.append(target)
        return domains

    def enter(self, domains, skip=()):
        """Note the node. Returns the variable to branch on, if any."""
        fixed = {name: min(values) for name, values in domains.items() if len(values) == 1}
        self.best = max(self.best, fixed, key=len)
        free = [name for name in domains if name not in fixed and name not in skip]
        return min(free, key=lambda name: len(domains[name]), default=None)

    def children(self, domains, variable, values=None):
        """Those that survive propagation. A value is tried only when the caller asks for the next child."""
        for value in sorted(domains[variable])[:values]:
            child = self.propagate({**domains, variable: {value}}, [variable])
            if child is None:
                self.failures += 1
            else:
                self.nodes += 1
                yield child

    def complete(self, domains):
        variable = self.enter(domains)
        return variable is None or any(map(self.complete, self.children(domains, variable)))

    def dbs(self, domains, depth, then=None):
        if depth < 1 and then:
            return then(domains)
        if (variable := self.enter(domains)) is None:
            return True
        for child in self.children(domains, variable):
            if self.dbs(child, depth - 1, then):
                return True
            if depth < 1:
                break
        return False

    def credit(self, domains, credit):
        if (variable := self.enter(domains)) is None:
            return True
        base, rest = divmod(credit, len(domains[variable]))
        for child in self.children(domains, variable):
            share = base + (rest > 0)
            rest -= 1
            credit -= share
            if self.credit(child, share):
                return True
            if credit == 0:
                break
        return False

    def halving_credit(self, domains, credit, then):
        if credit == 1:
            return then(domains)
        if (variable := self.enter(domains)) is None:
            return True
        for child in self.children(domains, variable):
            share = (credit + 1) // 2
            credit -= share
            if self.halving_credit(child, share, then):
                return True
            if credit == 0:
                break
        return False

    def ib(self, domains, breadth):
        if (variable := self.enter(domains)) is None:
            return True
        for tried, child in enumerate(self.children(domains, variable), 1):
            if self.ib(child, breadth):
                return True
            if tried == breadth:
                break
        return False

    def lan(self, domains, limit):
        expired = [name for name, count in self.counters.items() if count == limit]
        if (variable := self.enter(domains, skip=expired)) is None:
            return True
        for child in self.children(domains, variable):
            self.counters[variable] += 1
            if self.lan(child, limit):
                return True
            if self.counters[variable] == limit:
                break
        return False

    def bbs(self, domains, limit):
        backtracks, climbing = 0, False

        def search(domains):
            nonlocal backtracks, climbing
            climbing = False
            if (variable := self.enter(domains)) is None:
                return True
            for child in self.children(domains, variable):
                if search(child):
                    return True
                backtracks += not climbing
                climbing = True
                if backtracks > limit:
                    break
            return False

        return search(domains)

    def lds(self, domains, most):
        cut = False

        def search(domains, left):
            nonlocal cut
            if (variable := self.enter(domains)) is None:
                return True
            for cost, child in enumerate(self.children(domains, variable)):
                if search(child, left - cost):
                    return True
                if cost == left:
                    cut |= max(child[variable]) < max(domains[variable])
                    break
            return False

        for allowed in range(most + 1):
            cut = False
            if search(domains, allowed):
                return True
            if not cut:
                break
        return False

    def dds(self, domains, levels):
        """One round."""
        if (variable := self.enter(domains)) is None:
            return True
        for rank, child in enumerate(self.children(domains, variable)):
            if levels == 1 and rank == 0:
                if self.enter(child) is None:
                    return True
            elif self.dds(child, max(levels - 1, 0)):
                return True
            if levels == 0:
                break
        return False

    def prand(self, domains, order, proba, nb_order_max, rnd):
        if (variable := self.enter(domains)) is None:
            return True
        if nb_order_max == 0 or rnd() > proba:
            local_order = order - 1
        else:
            local_order, nb_order_max = order, nb_order_max - 1
        children = self.children(domains, variable, local_order)
        return any(self.prand(child, order, proba, nb_order_max, rnd) for child in children)

    def prb(self, domains, step, rnd):
        """For a problem that has a solution."""
        for order in range(2, 100):
            for nb_order_max in range(1, len(domains), step):
                if self.prand(domains, order, nb_order_max / len(domains), nb_order_max, rnd):
                    return True
        return False


def split_mix(state):
    """The engine's dice, as fractions."""
    while True:
        mixed = state = (state + 0x9E3779B97F4A7C15) % 2**64
        mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EB % 2**64
        yield ((mixed ^ mixed >> 31) >> 11) / 2**53
