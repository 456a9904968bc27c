"""A job's page speaks in the instance's own words, and says nothing false."""

import html
import re

import pytest

from api.pages.titles import Titles
from solver.model.findings import examine
from solver.model.instance import parse_instance
from tests.api.pages.examples import BEST_OF_39
from tests.api.pages.test_grids import page_of

TAGS = {"subject": "Maths", "class": "9A"}
LESSONS = {
    "labels": {"time": ["Mon", "Tue", "Wed"]},
    "variables": {name: {"domain": [0, 1, 2], "role": "time", "tags": TAGS} for name in ("m_1", "m_2")},
    "constraints": [{"type": "all_different", "name": "One at a time", "variables": ["m_1", "m_2"]}],
}


def words(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", markup)).split())


def section(client, name, **request):
    found = re.search(
        rf'<section[^>]* id="{name}".*?</section>', client.get(page_of(client, **request)).text, re.S
    )
    return found and words(found[0])


def test_a_value_that_the_search_put_back_is_not_said_to_be_dropped(client):
    # The clash drops the second, and the cost then moves the first instead.
    instance = LESSONS | {"minimize": "9 * m_2 + m_1"}
    said = section(client, "changed", instance=instance, start_from={"m_1": 0, "m_2": 0})
    assert said == "Changed from the start 1 Maths, 9A (1): from Mon to Tue"


@pytest.mark.parametrize(
    ("start", "said"),
    [
        ({"m_1": 2}, "0 Every starting value was kept."),
        ({"m_1": 2, "gone": 1}, '1 gone: was 1, and is not in the plan (unknown variable "gone")'),
        ({"m_1": 2, "m_2": 2}, '1 Maths, 9A (2): from Wed to Mon (it broke "One at a time")'),
        ({"m_1": 2, "m_2": 7}, "1 Maths, 9A (2): from 7 to Mon (that value is not allowed for it)"),
    ],
)
def test_every_value_is_said_to_be_kept_only_if_it_was(client, start, said):
    request = {"instance": LESSONS | {"minimize": "m_2"}, "start_from": start, "change_penalty": 9}
    assert section(client, "changed", **request) == f"Changed from the start {said}"


def test_no_variable_s_name_and_no_index_is_shown_where_there_are_words(client):
    names = [f"m_{number}" for number in range(4)]
    instance = LESSONS | {"variables": dict.fromkeys(names, LESSONS["variables"]["m_1"])}
    instance["constraints"] = [LESSONS["constraints"][0] | {"variables": names}]
    said = words(client.get(page_of(client, instance=instance, pinned={"m_0": 1})).text)
    assert all(
        part in said for part in ("Left out", "The conflict", "Maths, 9A (1) = Tue", "must all differ")
    )
    assert not re.search(r"m_\d|#\d", said)


@pytest.mark.parametrize(
    ("plan", "said"),
    [
        ({"m_1": 0, "m_2": 0}, "broken by Maths, 9A (1) = Mon; Maths, 9A (2) = Mon"),
        ({"m_1": "Sun"}, 'Maths, 9A (1) cannot be "Sun"; it can be Mon, Tue, Wed'),
        ({"zz": 0}, 'unknown variable "zz"'),
    ],
)
def test_a_fault_is_told_with_titles_and_labels(plan, said):
    instance = parse_instance(LESSONS)
    [fault] = examine(instance, plan).violations
    assert words(Titles.of(instance).fault(fault, instance, plan)) == said


def test_a_gain_less_penalties_is_no_negative_cost(client):
    wish = {"type": "expr", "name": "Few crates", "expr": "crates < 5", "penalty": 9}
    said = words(client.get(page_of(client, instance=BEST_OF_39 | {"constraints": [wish]})).text)
    assert "with a net gain of 30" in said and "Net gain30" in said and "What gains most" in said
    assert not re.search(r"-3[09]", said)


def test_the_reasons_of_one_that_is_left_out_are_found_by_its_title(client):
    stuck = LESSONS["variables"]["m_1"] | {"domain": []}
    page = page_of(client, instance=LESSONS | {"variables": {"m_1": stuck, "m_2": stuck}})
    assert re.findall("<summary>(Maths.*?)<", client.get(page, params={"q": "Maths, 9A (2)"}).text) == [
        "Maths, 9A (2)",
        "Maths, 9A (1)",
    ]
