"""Every constraint element that can be read, with the parts and attributes that it may have."""

from collections.abc import Callable
from typing import NamedTuple

from solver.formats.xcsp3 import comparison, connection, counting, languages, packing
from solver.formats.xcsp3.node import Node
from solver.formats.xcsp3.output import Output


class Entry(NamedTuple):
    translate: Callable[[Node, Output], None]
    # Each is a list of words. The first part is the one that the short form stands for.
    parts: str
    repeats: str = ""
    attributes: str = ""


CATALOGUE = {
    "intension": Entry(languages.intension, "function"),
    "extension": Entry(languages.extension, "list supports conflicts"),
    "regular": Entry(languages.regular, "list transitions start final"),
    "mdd": Entry(languages.mdd, "list transitions"),
    "precedence": Entry(languages.precedence, "list values"),
    "stretch": Entry(languages.stretch, "list values widths patterns"),
    "instantiation": Entry(languages.instantiation, "list values", attributes="type"),
    "clause": Entry(languages.clause, "list"),
    "allDifferent": Entry(comparison.all_different, "list matrix except", repeats="list"),
    "allEqual": Entry(comparison.all_equal, "list except", repeats="list"),
    "ordered": Entry(comparison.ordered, "list matrix lengths operator", repeats="list", attributes="case"),
    "lex": Entry(comparison.lex, "list matrix operator", repeats="list"),
    "sum": Entry(counting.weighted_sum, "list coeffs condition"),
    "knapsack": Entry(counting.knapsack, "list weights limit profits condition", repeats="condition"),
    "flow": Entry(counting.flow, "list balance arcs weights condition"),
    "count": Entry(counting.count, "list values condition"),
    "nValues": Entry(counting.n_values, "list except condition"),
    "cardinality": Entry(counting.cardinality, "list values occurs"),
    "minimum": Entry(connection.extremum, "list index condition"),
    "maximum": Entry(connection.extremum, "list index condition"),
    "minimumArg": Entry(connection.extremum_position, "list condition", attributes="rank"),
    "maximumArg": Entry(connection.extremum_position, "list condition", attributes="rank"),
    "element": Entry(connection.element, "list matrix index value condition", attributes="reifiedBy"),
    "channel": Entry(connection.channel, "list value", repeats="list"),
    "circuit": Entry(connection.circuit, "list size", attributes="startIndex"),
    "noOverlap": Entry(packing.no_overlap, "origins lengths", attributes="zeroIgnored"),
    "cumulative": Entry(packing.cumulative, "origins lengths ends heights condition"),
    "binPacking": Entry(packing.bin_packing, "list sizes condition conditions limits loads"),
}
