"""Finding jobs."""

import html
import re
import secrets

import pytest
from sqlalchemy import event, text

from bench.service_stack import TINY
from store import browsing
from tests.api.pages.examples import BEST_OF_39


def listed(client, address="/jobs", **query):
    reply = client.get(address, params=query or None)
    assert reply.status_code == 200
    older = re.search(r'rel="next" href="([^"]+)"', reply.text)
    return re.findall(r'<tr id="(\w+)"', reply.text), older and html.unescape(older[1])


def add(client, name, **more):
    return client.post("/v1/jobs?wait=60", json={"instance": TINY | {"name": name}, **more}).json()


@pytest.fixture(scope="module")
def ward(server):
    with server.client() as client:
        add(client, "Łódź ward 8", labels={"term": "Autumn"})
        return add(client, 'Łódź Ward 7 "East" (50%)', labels={"term": "Spring 2027", "draft": ""})["id"]


@pytest.mark.parametrize(
    "search",
    [
        "łÓDŹ ward7",
        "  7   WARD  ŁÓDŹ ",
        "Ło\u0301dz\u0301 east",
        '"east" (50%)',
        "łódź term=spring2027",
        "łódź term = Spring",
        "DRAFT, łódź\0",
    ],
)
def test_a_search_forgives_case_spaces_and_order(client, ward, search):
    assert listed(client, q=search) == ([ward], None)


@pytest.mark.parametrize("search", ["łódź .*", "łódź %%", "łódź [(", "łódź winter", "łódź\\ 9" + "ß" * 999])
def test_a_search_is_taken_literally(client, ward, search):
    assert listed(client, q=search) == ([], None)


def test_rows_show_their_labels_and_a_name_is_no_bad_label(client, ward):
    assert listed(client, label="łódź ward 7")[0] == [ward]
    assert ">term=Spring 2027</a>" in client.get("/jobs", params={"q": "łódź"}).text
    assert ward in listed(client, label="term=Spring 2027")[0]


def test_a_search_is_paged_and_stays_with_its_owner(client, alice):
    word = secrets.token_hex(6)
    ids = [add(client, word)["id"] for _ in range(27)]
    add(alice, word)
    newest, older = listed(client, q=word)
    assert [*newest, *listed(client, older)[0]] == ids[::-1] and len(newest) == 25


def test_an_unnamed_job_is_found_as_it_is_listed_and_its_objective_is_no_cost(client):
    job = client.post("/v1/jobs?wait=60", json=BEST_OF_39).json()
    row = client.get("/jobs", params={"q": f"Unnamed {job['instance_id'][:6]}"}).text
    page = client.get(f"/jobs/{job['id']}").text
    assert "objective</span> 39" in row and "<dt>Objective</dt><dd>39</dd>" in page
    assert not re.search(r"[ >]-39\b", row + page)


def test_a_search_reads_each_job_at_most_once_and_stops_at_a_full_page(database):
    with database.connect() as connection:
        connection.execute(
            text("""
                INSERT INTO instances (id, owner, position, format, name, variable_count, constraint_count,
                                       content)
                SELECT md5(n::text), 'me', n, 1, '"Week ' || n || '"', 1, 1, ''
                FROM generate_series(1, 5000) n;
                INSERT INTO jobs (id, owner, instance_id, priority, format, strategy, options, status)
                SELECT id, owner, id, 0, 1, 'auto', '{}', 'cancelled' FROM instances;
                ANALYZE
            """)
        )
        sent = []
        event.listen(connection, "before_cursor_execute", lambda *call: sent.append(call[2:4]))

        def rows_read(search):
            browsing.search_jobs(connection, "me", search, {}, [], None, 25, single_only=True)
            statement, parameters = sent[-1]
            [plan] = connection.exec_driver_sql(
                f"EXPLAIN (ANALYZE, FORMAT JSON) {statement}", parameters
            ).scalar()
            return scanned(plan["Plan"])

        assert rows_read("week") <= 2 * 26 and rows_read("no such week") <= 2 * 5000


def scanned(step):
    own = (step["Actual Rows"] + step.get("Rows Removed by Filter", 0)) * step["Actual Loops"]
    return own * ("Relation Name" in step) + sum(map(scanned, step.get("Plans", [])))
