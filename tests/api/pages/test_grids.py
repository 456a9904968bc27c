"""Grids on a job's page, and the plans that its forms take."""

import json

from api.pages.panels import all_panels, one_panel
from solver.model.instance import parse_instance
from solver.views.plan import Plan
from tests.api.pages.examples import long_roster
from tests.api.pages.test_routes import job_at
from tests.solver.views.examples import SCHOOL, WARD


def page_of(client, **request):
    return f"/jobs/{client.post('/v1/jobs?wait=60', json=request).json()['id']}"


def test_each_grid_has_an_address_and_a_view_prints_whole(client):
    page = page_of(client, instance=SCHOOL, pinned={"maths_time": 5, "maths_room": 1})
    assert all(
        text in client.get(page).text
        for text in ("Class: 9A", "<td>Tue 11:00</td>", "Maths, 9A, room\xa0=\xa0Lab 1")
    )
    assert "Room: Lab 1" in client.get(f"{page}/grids?view=9&grid=9").text
    assert client.get(f"{page}/print?view=1").text.count("<figure") == 2
    alone = client.get(f"{page}/print?view=1&grid=1").text
    assert alone.count("<figure") == 1 and "Teacher: Okafor" in alone
    assert "1 variable" in client.get(f"{page}/assignment?q=lab").text
    assert client.get(f"{page_of(client, variables={'a': [1]})}/print").status_code == 404


def test_the_headline_says_what_is_uncovered(client):
    both = {"type": "count", "variables": ["ana_0", "ben_0"], "values": ["night"], "min": 2}
    text = client.get(page_of(client, instance=WARD | {"constraints": [both]})).text
    assert "3 of 4 assigned; 1 duty is uncovered" in text and "short by 1" in text


def test_reasons_use_labels_and_list_a_group_once(client):
    maths, room, choir = SCHOOL["variables"]
    variables = [maths | {"domain": [0]}, room, choir | {"domain": [0], "weight": 5}]
    text = client.get(page_of(client, instance=SCHOOL | {"variables": variables})).text
    assert text.count("<summary>Maths, 9A<") == 1 and "<dt>Mon 09:00</dt>" in text


def test_the_forms_take_a_plan_as_a_start_as_pins_or_for_a_check(client):
    plan, values = {"plan": ("mine.csv", b"What,When\nchoir,Tue 10:00\n")}, {"choir": 4}
    started = job_at(client, client.post("/", data={"instance": json.dumps(SCHOOL)}, files=plan))
    page = f"/jobs/{started['id']}"
    assert started["start_from"] == values
    assert job_at(client, client.post(f"{page}/again", files=plan))["start_from"] == values
    fields = {"plan_is": "pinned", "variable": "maths_room", "value": "Lab 1", "change_penalty": "2"}
    pinned = job_at(client, client.post(f"{page}/again", data=fields, files=plan))
    assert (pinned["pinned"], pinned["change_penalty"]) == (values | {"maths_room": 1}, 2)

    clash = client.post(
        f"{page}/check", files={"plan": ("p.csv", b"choir,0\nmaths_time,0\nmaths_room,0")}
    ).text
    assert "It has 1 violation" in clash and 'class="marked broken"' in clash
    refused = client.post(f"{page}/check", files={"plan": ("p.csv", b"choir,0\nchoir,1")})
    assert refused.status_code == 422 and "listed twice" in refused.text


def test_a_long_roster_is_cut_into_four_weeks_at_a_time():
    variables = {f"d{day}": {"domain": ["E"], "tags": {"nurse": "Ana", "day": day}} for day in range(1, 61)}
    instance = parse_instance({"variables": variables, "views": [{"rows": "nurse", "columns": "day"}]})
    plan = Plan(instance, dict.fromkeys(variables, "E"))
    assert [choice.text for choice in one_panel(plan, 0, 0).choices.shown] == [
        "1 to 28",
        "29 to 56",
        "57 to 60",
    ]
    assert [len(panel.columns) for panel in all_panels(plan, 0).panels.shown] == [28, 28, 4]


def test_each_page_of_a_long_roster_has_its_own_totals_and_a_last_one_has_the_whole():
    instance = parse_instance(long_roster(60))
    panels = all_panels(Plan(instance, dict.fromkeys(instance.domains, "E")), 0).panels.shown
    totals = [[figure.number for figure in panel.rows[0].totals] for panel in panels]
    assert totals == [[28, 224], [28, 224], [4, 32], [60, 480]]
    assert panels[-1].title.endswith("totals for 1 to 60")
    assert [panel.notes.total for panel in panels] == [0, 0, 0, 1]


def test_where_rows_are_cut_the_totals_below_say_that_they_are_of_all():
    variables = {f"n{n}": {"domain": ["E"], "tags": {"nurse": n, "day": 1}} for n in range(201)}
    views = [{"rows": "nurse", "columns": "day", "totals": True}]
    plan = Plan(parse_instance({"variables": variables, "views": views}), dict.fromkeys(variables, "E"))
    [(title, [figure])] = one_panel(plan, 0, 1).panels.shown[0].column_totals
    assert (title, figure.number) == ("E, all 201 rows", 201)
