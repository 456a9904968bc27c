"""Declarations, compact forms and refusals. test_meanings.py has what the constraints mean."""

from random import Random

import pytest

from solver.formats import read_instance
from solver.formats.xcsp3.notation import TOKEN
from solver.model.check import violations
from solver.model.errors import InputError
from tests.solver.formats.xcsp3.meanings import CASES, Draw

GRID = '<array id="x" size="[2][3]"> 0..5 </array>'
WIDE = '<array id="x" size="[3000]"> 0..9999 </array>'


def document(constraints="", variables=GRID, rest=""):
    return (
        f'<instance format="XCSP3" type="CSP">\n<variables>{variables}</variables>\n'
        f"<constraints>{constraints}</constraints>{rest}</instance>"
    )


def read(*parts):
    return read_instance(document(*parts).encode())


def refusal(xml):
    with pytest.raises(InputError) as caught:
        read_instance(xml.encode())
    return caught.value


def test_mixed_domains_holes_and_borrowed_domains():
    instance = read(
        "<allDifferent> a[][] b[] c d e[] </allDifferent>",
        """<array id="a" size="[2][2]">
             <domain for="others"> 9 </domain> <domain id="odd" for="a[0][] a[1][1]"> -1 +3..4 007 </domain>
           </array>
           <array id="b" size="[3]"> <domain for="b[0] b[2]" as="odd"/> </array>
           <var id="c"> 1..2 </var> <var id="d" as="c"/> <array id="e" size="[3]" as="b"/>""",
    )
    odd = (-1, 3, 4, 7)
    assert instance.domains == {
        **{"a[0][0]": odd, "a[0][1]": odd, "a[1][0]": range(9, 10), "a[1][1]": odd},
        **{"b[0]": odd, "b[2]": odd, "c": range(1, 3), "d": range(1, 3), "e[0]": odd, "e[2]": odd},
    }
    assert instance.constraints[0].variables == list(instance.domains)


def test_compact_lists_and_repeats():
    (total,) = read(
        "<sum><list> x[][2] x[1][0..1] </list><coeffs> -2x3 4 </coeffs>"
        "<condition> ( le , 3 ) </condition></sum>"
    ).constraints
    assert total.variables == ["x[0][2]", "x[1][2]", "x[1][0]", "x[1][1]"]
    assert (total.coefficients, total.op, total.rhs) == ([-2, -2, -2, 4], "<=", 3)


def test_a_matrix_may_be_a_slice_of_a_larger_array():
    instance = read(
        "<allDifferent><matrix> y[][1][1..2] </matrix></allDifferent>",
        '<array id="y" size="[2][2][3]">0</array>',
    )
    a, b, c, d = "y[0][1][1]", "y[0][1][2]", "y[1][1][1]", "y[1][1][2]"
    assert [constraint.variables for constraint in instance.constraints] == [[a, b], [c, d], [a, c], [b, d]]


def test_a_slide_over_two_lists():
    instance = read(
        """<slide><list collect="2"> x[0][] </list><list offset="2"> x[1][] </list>
           <intension> eq(add(%0,%1),%2) </intension></slide>"""
    )
    assert [c.expr for c in instance.constraints] == [
        "x[0][0] + x[0][1] == x[1][0]",
        "x[0][1] + x[0][2] == x[1][2]",
    ]


def test_precedence_defaults_to_every_value():
    instance = read("<precedence> x[0][] </precedence>")
    assert not violations(instance, {"x[0][0]": 0, "x[0][1]": 1, "x[0][2]": 0})
    assert violations(instance, {"x[0][0]": 0, "x[0][1]": 2, "x[0][2]": 1})


def test_symbols_and_names_that_python_reserves():
    instance = read(
        """<intension> or(eq(if,red),ne(sum,if)) </intension>
           <extension><list> if sum </list><conflicts> (blue,red) </conflicts></extension>""",
        '<var id="if" type="symbolic"> red blue </var><var id="sum" type="symbolic" as="if"/>',
    )
    allowed = [
        (a, b)
        for a in ("red", "blue")
        for b in ("red", "blue")
        if not violations(instance, {"if": a, "sum": b})
    ]
    assert allowed == [("red", "red"), ("red", "blue")]


def test_either_spelling_of_a_name_and_any_line_ending():
    xml = document(
        "<clause> Zoe\u0308 कक्षा </clause>", '<var id="Zo\u00eb"> 0 1 </var><var id="कक्षा"> 0 1 </var>'
    )
    (clause,) = read_instance(xml.replace("\n", "\r").encode()).constraints
    assert (clause.scope(), clause.name) == (("Zo\u00eb", "कक्षा"), "clause (line 3)")


def test_constraints_are_named_by_id_or_element_and_line():
    instance = read(
        """<clause id="first"> x[0][0] </clause>
        <block><block><group id="g"><intension> lt(%0,%1) </intension>
          <args> x[0][0..1] </args></group></block></block>
        <allDifferent> x[][] </allDifferent>"""
    )
    assert [c.name for c in instance.constraints] == [
        "first (line 3)",
        "g[0] (line 5)",
        "allDifferent (line 6)",
    ]


def test_spare_cells_are_fixed_and_hints_are_noted():
    instance = read(
        "<allDifferent> x[][0..1] </allDifferent>",
        GRID + '<var id="free"> 0 1 </var>',
        "<annotations><decision> x[][] </decision></annotations>",
    )
    assert [len(values) for values in instance.domains.values()] == [6, 6, 1, 6, 6, 1, 2]
    hints, spare = instance.meta["reader_notes"]
    assert "<annotations>" in hints
    assert '"x[0][2]", "x[1][2]"' in spare


@pytest.mark.parametrize("values", ["2 *x2 1", "2 * 1"])
def test_an_answer_pasted_in_as_a_constraint_may_star_the_holes(values):
    instance = read(
        f"<instantiation type='solution'><list> a[] </list><values> {values} </values></instantiation>",
        '<array id="a" size="[4]"><domain for="a[0] a[2..3]"> 1 2 </domain></array>',
    )
    assert [constraint.expr for constraint in instance.constraints] == ["a[0] == 2", "a[3] == 1"]


def test_a_long_chain_of_calls_is_not_nesting():
    chain = "add(" * 1000 + "x[0][0]" + ",x[0][1])" * 1000
    instance = read(f"<intension> eq({chain},2003) </intension>")
    assert not violations(instance, {"x[0][0]": 3, "x[0][1]": 2})
    assert violations(instance, {"x[0][0]": 3, "x[0][1]": 1})


@pytest.mark.parametrize(
    ("constraint", "cause"),
    [
        ("<grammar><list> x[][] </list></grammar>", "<grammar> is not supported"),
        ("<alldifferent> x[][] </alldifferent>", 'did you mean "allDifferent"'),
        ('<allDifferent reifiedBy="b"> x[][] </allDifferent>', "attribute reifiedBy"),
        ('<extension type="hybrid-1"><list/><supports/></extension>', "attribute type"),
        ("<allDifferent><set> x[][] </set></allDifferent>", "<set> is not supported here"),
        ("<allDifferent> x[0][] <except> 0 </except></allDifferent>", "belongs to no child"),
        ("<allDifferent> xx[0][] </allDifferent>", 'did you mean "x"'),
        ("<allDifferent> x[2][] </allDifferent>", "outside the array"),
        ("<allDifferent> x[] </allDifferent>", "x[][]"),
        ("<intension> eq(x[0][0],card(1)) </intension>", '"card" is not supported'),
        ("<intension> eq(x[0][0],1 </intension>", "')' is missing"),
        ("<intension> eq (x[0][0],1) </intension>", "eq is an operator"),
        ("<intension> in(x[0][0],{1,2}) </intension>", "set(1,3)"),
        ("<extension><list> x[][0] </list><supports> ({1,2},3) </supports></extension>", "no sets"),
        ("<instantiation><list> xx </list><values> * </values></instantiation>", "not a declared"),
        ("<intension> sub(1,2,3) </intension>", "takes 2 operands"),
        ("<intension> eq(%0,1) </intension>", "only inside <group>"),
        ("<intension> eq(x[0][0],1.5) </intension>", "not an integer"),
        ("<sum><list> x[0][] </list></sum>", "<condition> is missing"),
        (
            "<sum><list> x[0][] </list><coeffs> 1 2 </coeffs><condition>(le,1)</condition></sum>",
            "<coeffs> has 2",
        ),
        ("<sum><list> x[0][] </list><condition> (less,1) </condition></sum>", "one of lt, le"),
        ("<extension><list> x[0][] </list><supports> (1,2,3)(1,2) </supports></extension>", "a tuple has 2"),
        ("<extension><list> x[][0] </list><supports> (1,2) 3 </supports></extension>", "expected tuples"),
        ("<group><clause> %0 %1 </clause><args> x[0][] </args></group>", "takes 2 arguments, but gets 3"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name_and_line(constraint, cause):
    (mistake,) = refusal(document(constraint)).errors
    assert mistake.detail.startswith("line 3, <")
    assert cause in mistake.detail


@pytest.mark.parametrize(
    ("xml", "cause"),
    [
        (
            document(rest='\n<objectives><minimize type="lex"> x[][] </minimize></objectives>'),
            "line 4, <minimize>",
        ),
        (document(rest=f"<objectives>{2 * '<minimize> x[0][0] </minimize>'}</objectives>"), "exactly one"),
        (document().replace('"CSP"', '"COP"'), "needs <objectives>"),
        (document().replace('"CSP"', '"WCSP"'), 'type="WCSP"'),
        (document()[:-20], "cut off"),
        (document("<a></b>"), "line 3, column"),
        ("<html/>", "starts with <instance"),
        ("<instance><presentation/></instance>", "XCSP 2"),
        (document(variables='<var id="r" type="real"> [0,1] </var>'), '"real"'),
        (document(variables='<var id="r"> 0..+infinity </var>'), "finite bounds"),
        (document(variables=GRID + GRID), "declared twice"),
        (document(variables='<var id="r"> 0..99999999999999999999 </var>'), "CUTOFF_MAX_DOMAIN_SIZE"),
        (document(variables='<array id="r" size="[99999][99999]"> 0 </array>'), "CUTOFF_MAX_VARIABLES"),
    ],
    ids=range(13),
)
def test_a_document_that_cannot_be_read(xml, cause):
    assert cause in str(refusal(xml))


def test_one_reply_lists_every_bad_constraint():
    error = refusal(document("<flow/>\n<clause> x[0][0] </clause>\n<block><clause> y </clause></block>"))
    assert [mistake.detail[:6] for mistake in error.errors] == ["line 3", "line 5"]


def test_entities_are_never_read(tmp_path):
    (values := tmp_path / "values.txt").write_text("1 2 3")
    prolog = (
        f'<?xml version="1.0"?>\n<!-- hi -->\n<!DOCTYPE instance [<!ENTITY e SYSTEM "{values.as_uri()}">]>'
    )
    assert "line 3: a DOCTYPE" in str(refusal(prolog + document(variables='<var id="v">&e;</var>')))


@pytest.mark.parametrize(
    "constraint",
    [
        "<sum><list> 1x99999999999 </list><condition> (eq,0) </condition></sum>",
        f"<allDifferent> {'x[] ' * 500} </allDifferent>",
        "<allDifferent><list> 1x9000 </list></allDifferent>",
        "<allEqual><list> x[] </list><except> 0 </except></allEqual>",
        "<intension> ne(x[]) </intension>",
        f"<intension> {'div(' * 60}sub(x[0],5){',sub(x[1],5))' * 60} </intension>",
        "<precedence> x[] </precedence>",
        "<nValues><list> x[] </list><condition> (eq,7) </condition></nValues>",
        "<maximumArg><list> x[] </list><condition> (eq,x[0]) </condition></maximumArg>",
        "<count><list> x[] </list><values> x[] </values><condition> (eq,7) </condition></count>",
        "<binPacking><list> x[] </list><sizes> 1x3000 </sizes><condition> (le,7) </condition></binPacking>",
        '<slide><list collect="1500"> x[] </list><allDifferent> %... </allDifferent></slide>',
        f"<slide><list> x[] </list><extension><list>%0 %1</list>"
        f"<supports>{'(0,1)' * 2000}</supports></extension></slide>",
    ],
    ids=lambda constraint: constraint[1:16],
)
def test_a_short_file_cannot_ask_for_unbounded_work(constraint, monkeypatch):
    monkeypatch.setenv("CUTOFF_MAX_BODY_BYTES", "300000")
    assert "CUTOFF_MAX_" in str(refusal(document(constraint, WIDE)))


def test_damaged_constraints_are_read_or_refused_but_never_crash():
    variables = (
        '<array id="x" size="[4]"> 0..2 </array><var id="k"> -1 2 </var><var id="s" type="symbolic">a</var>'
    )
    pieces = [
        "",
        "",
        "(",
        ")",
        "*",
        "s",
        "a",
        "x[]",
        "%0",
        "%...",
        "-1",
        "1..2",
        "0x0",
        "9" * 25,
        "{}",
        "neg(",
        "()",
    ]
    outcomes = set()
    for seed in range(1500):
        random = Random(seed)
        xml = random.choice(list(CASES.values()))(Draw(random))[0]
        tokens = [m for m in TOKEN.finditer(xml) if not set(m[0]) & set("<>=")]
        start, end = random.choice(tokens).span() if tokens else (0, 0)
        if random.random() < 0.2:
            start, end = xml.rfind(">", 0, start) + 1, xml.find("<", start)
        try:
            outcomes.add(bool(read(xml[:start] + random.choice(pieces) + xml[end:], variables)))
        except InputError:
            outcomes.add(False)
    assert outcomes == {True, False}
