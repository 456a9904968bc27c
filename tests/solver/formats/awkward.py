"""Seeded instances whose names, values, tags and titles are all that a spreadsheet finds hard."""

import random
from contextlib import suppress

from solver.model.errors import InputError
from solver.model.instance import parse_instance

FAMILIES = [
    ["E", "e", " E", "E ", "\N{FULLWIDTH LATIN CAPITAL LETTER E}"],
    ["Straße", "STRASSE", "a b", "a  b", "a\N{NO-BREAK SPACE}b"],
    ["🏥", "🏥" * 40, "👩‍⚕️ Ward 7 roster for the month of January", "数学", "שלום"],
    ["a\x0bb", "a\x01b", "a\nb", "a\rb", "a\r\nb", "a\tb", "a\u2028b", "\x7f", "a\ufffe"],
    ["_x0041_", "A", "_x005F_x0041_", "x005F_", "_x0041\x01", "_x000D_", "_xD83C_"],
    ["=1+1", "=A1", "'a", "'", "+1", "@home", '"', 'say "hi"', "{=1}", "#N/A"],
    ["*", "a*", "?", "a?", "~*", ".*", "[a]", "<>", ">1", "ab"],
    ["7", "007", "7.0", "1e3", "1,000", "1000", "TRUE", "true", "0.5"],
    ["08:00", "8:00", "2027-03-01", "01/03/2027", "1-2", "Mar 1", "46447"],
    ["", " ", "\N{ZERO WIDTH SPACE}", "-", "(blank)"],
    ["a, b", "a · b", "a/b", "a (continued)", "Left out: a", "&L<b>&amp;", "<r>a</r>"],
    ["name", "Name", "value", "variable", "status", "Total", "List", "Nurse", "Day", "History"],
    ["long " * 60, "long " * 60 + "er", "🏥" * 17_000],
]
FIELDS = ["nurse", "Nurse", "day", "shift", "Shift", "Name", "value", "variable", "status", "🏥", "a_x0041_b"]


def awkward_plan(seed):
    """An instance, and an assignment that leaves some of it out."""
    chance = random.Random(seed)
    while True:
        with suppress(InputError):  # Labels, for one, may not be blank or alike.
            instance = parse_instance(_instance(chance))
            left_out = {v.group or v.name for v in instance.variables if chance.random() < 0.15}
            kept = [v for v in instance.variables if (v.group or v.name) not in left_out]
            return instance, {v.name: chance.choice(v.values) for v in kept}


def _words(chance, count):
    """Mostly from one family, so that they are easy to confuse."""
    pool = dict.fromkeys(word for family in chance.sample(FAMILIES, 2) for word in family)
    return chance.sample(list(pool), count)


def _instance(chance):
    who, when, what = chance.sample(FIELDS, 3)
    people, days, shifts = _words(chance, 2), _words(chance, 2), _words(chance, 3)
    labels = {}
    if chance.random() < 0.3:
        labels, shifts = {what: shifts}, [0, 1, 2]
    elif chance.random() < 0.2:
        labels = {what: {shifts[0]: shifts[1]}}
    view = {"name": _words(chance, 1)[0], "rows": who, "columns": when, "show": what, "totals": True}
    form = chance.choice(["roster", "roster", "lessons", "bare"])
    if form == "roster":
        variables = [{"role": what, "tags": {who: p, when: d}} for p in people for d in days]
        view |= {"empty": chance.choice([None, shifts[0]])}
        view |= {"totals": {_words(chance, 1)[0]: {str(shifts[1]): 8, str(shifts[2]): 12}}}
    elif form == "lessons":
        variables = [
            {"role": what, "tags": {who: p, when: chance.choice([d, days])}} for p in people for d in days
        ]
        view |= {"each": who, "rows": what, "columns": None, "show": chance.choice([when, [when, "name"]])}
    else:
        variables, labels = [{} for _ in range(4)], {}
    names = _words(chance, 5)
    variables = [
        each | {"name": name, "domain": shifts} for each, name in zip([*variables, {}], names, strict=True)
    ]
    views = [] if form == "bare" else [view]
    return {"name": _words(chance, 1)[0], "variables": variables, "labels": labels, "views": views}
