"""A constraint together with the redundant constraints that it implies."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.domains import BOUNDS, Domains
from cython.cimports.solver.cp.propagator import Propagator

# Which propagator a position of the joint scope belongs to, and where it stands in that one's own scope.
Owner = cython.struct(propagator=cython.p_void, position=cython.int)


@cython.final
@cython.cclass
class WithImplied(Propagator):
    """The implied propagators share the constraint's index, and run only while no variable is absent.

    All of them must be incremental, bind early and wake on bounds, as `NoOverlap` and `Cumulative` do.
    """

    stated: Propagator
    implied: list[Propagator]
    owners: vector[Owner]
    absent: int64_t  # positions whose variable is absent

    def __init__(self, stated: Propagator, implied: list[Propagator], variable_count: cython.int) -> None:
        self.stated, self.implied = stated, implied
        self.wakes_on, self.binds_early, self.incremental, self.slow = BOUNDS, True, True, True
        part: Propagator
        for part in [stated, *implied]:
            for position in range(part.scope.size()):
                self.scope.push_back(part.scope[position])
                self.owners.push_back(Owner(cython.cast(cython.p_void, part), position))
                self.absent += 1 if part.scope[position] < variable_count else 0

    @cython.cfunc
    def admitted(self, domains: Domains, position: cython.int) -> cython.void:
        domains.write(cython.address(self.absent), self.absent - 1)
        if cython.cast(cython.size_t, position) < self.stated.scope.size():
            self.stated.admitted(domains, position)
        if self.absent == 0:
            for other in range(self.stated.scope.size(), self.scope.size()):
                owner = self.owners[other]
                cython.cast(Propagator, owner.propagator).admitted(domains, owner.position)

    @cython.cfunc
    def changed(self, domains: Domains, position: cython.int) -> cython.bint:
        self.wants_run = True
        if self.absent and cython.cast(cython.size_t, position) >= self.stated.scope.size():
            return True
        owner = self.owners[position]
        return cython.cast(Propagator, owner.propagator).changed(domains, owner.position)

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        if not self.stated.run(domains):
            return False
        if not self.absent:
            for part in self.implied:
                if not cython.cast(Propagator, part).run(domains):
                    return False
        return True
