"""A lane other than the first: it builds the problem for itself, and runs `auto` with a seed of its own."""

import mmap
import os
import pickle
import socket
import sys
import time
import traceback
from dataclasses import dataclass
from enum import Enum, auto
from typing import NoReturn

from solver import start
from solver.auto.portfolio import search_auto
from solver.context import Context
from solver.core.clock import Clock, OutOfTimeError
from solver.explain.conflict import ConflictSearch
from solver.model.collector import collector_paused
from solver.model.errors import InputError
from solver.model.instance import Instance, parse_instance
from solver.model.options import Options
from solver.parallel.link import Link, wait_for_any
from solver.parallel.member import WAIT_SECONDS, Member, Report


class Signal(Enum):
    SEARCHING = auto()  # from a lane: it has built the problem
    STOP = auto()  # to a lane: hand in your best


# Odd, and far from any pattern, so that the lanes of neighbouring seeds share no seed.
SEED_STRIDE = 0x1E3779B97F4A7C15


@dataclass(frozen=True)
class Orders:
    options: Options
    propagation: str
    lanes: int
    began: float  # by the monotonic clock, which all processes share


def options_of_lane(options: Options, lane: int, lanes: int) -> Options:
    """The lanes divide the `node_limit` among them."""
    steps = None if options.node_limit is None else (options.node_limit + lanes - 1 - lane) // lanes
    return options.model_copy(
        update={"seed": (options.seed + lane * SEED_STRIDE) % 2**63, "node_limit": steps}
    )


class Lane(Member):
    def __init__(self, link: Link) -> None:
        super().__init__()
        self._link = link
        self._must_stop = False

    def post(self, report: Report) -> None:
        self._link.send(report)

    def pump(self, seconds: float = 0) -> None:
        if seconds:
            wait_for_any([self._link], seconds)
        self._link.flush()
        for message in self._link.receive():
            if message is Signal.STOP:
                self._must_stop = True
            else:
                self.inbox.append(message)
        if not self._link.is_open:
            os._exit(0)  # the first lane is gone, and nobody is left to take a result

    def _on_tick(self) -> bool:
        self.pump()
        return self._must_stop

    def run(self, instance: Instance, orders: Orders, number: int) -> None:
        seconds = max(orders.options.time_limit - max(time.monotonic() - orders.began, 0), 1e-9)
        options = options_of_lane(orders.options, number, orders.lanes).model_copy(
            update={"time_limit": seconds}
        )
        clock = Clock(seconds)
        clock.on_tick = self._on_tick
        try:
            with collector_paused():
                context = Context(instance, options, clock, orders.propagation)
            start.begin(context)
        except (OutOfTimeError, InputError):  # the first lane meets the same, and says so
            return
        context.lane, context.lanes = number, orders.lanes
        self.join(context)
        self._link.send(Signal.SEARCHING)
        search_auto(context, ConflictSearch(context))
        clock.raise_pending()
        self.post_last()


def run_lane(end: socket.socket, instance: Instance, orders: Orders, number: int) -> NoReturn:
    """Exits without tidying up: a forked lane holds copies of objects that are its parent's to close."""
    try:
        link = Link(end)
        try:
            Lane(link).run(instance, orders, number)
        except Exception:
            link.send(traceback.format_exc())
        while link.unsent:
            wait_for_any([link], WAIT_SECONDS)
            link.receive()
            link.flush()
        os._exit(0)
    finally:
        os._exit(1)


def run_spawned() -> NoReturn:
    """Standard input is a file with the work. It is mapped, since all the lanes share its read position."""
    data, orders = pickle.loads(mmap.mmap(0, 0, access=mmap.ACCESS_READ))
    descriptor, number = map(int, sys.argv[1:])
    run_lane(socket.socket(fileno=descriptor), parse_instance(data), orders, number)
