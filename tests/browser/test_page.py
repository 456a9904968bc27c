import json
import re

from playwright.sync_api import expect

from bench.service_stack import TINY, long_job
from tests.solver.views.examples import SCHOOL

MARKUP = "<img src=x id=injected>'\"</script>"


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def fits_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 700})
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_two_clicks_lead_to_a_result_and_pins_to_another(page, client):
    page.goto("/")
    assert fits_a_phone(page)
    page.get_by_role("link", name="Exam timetable").click()
    press(page, "Run")
    expect(page.locator("h1")).to_have_text("6 of 8 assigned; no complete solution exists")
    expect(page.locator("#plan h3").first).to_contain_text("Mon am")
    expect(page.locator("#left-out")).to_contain_text("Science students")
    expect(page.locator("#conflict")).to_contain_text("cannot all be assigned")
    expect(page.locator("#curve .point").first).to_be_visible()
    assert fits_a_phone(page)
    first = client.get("/v1/jobs/" + page.url.rpartition("/")[2]).json()

    page.get_by_label(re.compile("^Pin maths")).check()
    page.get_by_role("searchbox").fill("ENGL")
    expect(page.locator("#rows tbody th")).to_have_text(["english"])
    page.get_by_label("Also pin the variable").fill("computing")
    page.get_by_label("to the value").fill("Sunday")
    press(page, "Run from this result")
    expect(page.locator("#again [role=alert]")).to_contain_text("Sunday")
    page.get_by_label("to the value").fill("Tue am")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_contain_text("with these pins")
    second = client.get("/v1/jobs/" + page.url.rpartition("/")[2]).json()
    assert second["pinned"] == {"maths": first["result"]["assignment"]["maths"], "computing": "Tue am"}
    assert (second["start_from"], second["time_limit"]) == (first["result"]["assignment"], 30)


def test_a_mistake_shows_beside_the_kept_input_and_names_stay_text(page):
    instance = {"name": MARKUP, "variables": {MARKUP: [0], "b": [0]}, "constraints": ["b == c"]}
    page.goto("/")
    file = {"name": "mine.json", "mimeType": "text/plain", "buffer": json.dumps(instance).encode()}
    page.get_by_label("Or upload a file").set_input_files(file)
    page.get_by_label("Time limit").fill("3")
    page.keyboard.press("Enter")
    expect(page.locator("#instance-mistakes")).to_contain_text("/constraints/0")
    expect(page.locator("#instance-mistakes")).to_be_focused()
    expect(page.get_by_label("Time limit")).to_have_value("3")
    assert json.loads(page.locator("#instance").input_value()) == instance

    boxes = [{"origin": [name, 0], "size": [1, 1]} for name in (MARKUP, "b")]
    instance["variables"][MARKUP] = {"domain": [0], "weight": 2}
    instance["constraints"] = [{"type": "no_overlap", "name": MARKUP, "boxes": boxes}]
    page.locator("#instance").fill(json.dumps(instance))
    press(page, "Run")
    expect(page.locator("h1")).to_contain_text("1 of 2 assigned; no")
    page.locator("#rows input").check()
    for place in (".subject", ".block", "figcaption", "#rows", "#left-out", "#conflict", "#pins"):
        expect(page.locator(place)).to_contain_text(MARKUP)
    assert page.locator("#injected").count() == 0


def test_a_running_job_is_live_and_can_be_cancelled(page, client):
    # Both workers are taken, so the page opens on a job that has not started.
    *others, job = (client.post("/v1/jobs", json=long_job()).json() for _ in range(3))
    page.goto(f"/jobs/{job['id']}")
    expect(page.locator("h1")).to_have_text("Waiting for a worker")
    for other in others:
        client.post(f"/v1/jobs/{other['id']}/cancel")
    expect(page.locator("h1")).to_contain_text("of 30 assigned so far")
    press(page, "Cancel and keep the best")
    expect(page.locator("#standing")).to_contain_text("the best so far is kept")
    expect(page.locator("#rows tbody tr")).to_have_count(25)
    page.get_by_role("link", name="Next").click()
    expect(page.locator("#rows")).to_contain_text("26 to 30 of 30")
    assert client.get(f"/v1/jobs/{job['id']}").json()["status"] == "cancelled"


def test_an_experiment_goes_from_its_form_to_its_curves(page):
    page.goto("/experiments/new")
    assert fits_a_phone(page)
    page.get_by_role("combobox", name="Family").select_option("queens")
    page.get_by_label("How many", exact=True).fill("1")
    page.get_by_role("textbox", name="Name").fill(MARKUP)
    page.get_by_label("lan limit").fill("many")
    press(page, "Run the experiment")
    expect(page.get_by_role("alert")).to_contain_text('cannot read "many"')
    page.get_by_label("lan limit").fill("1-3")
    press(page, "Run the experiment")
    expect(page.locator("#standing")).to_contain_text("14 of 14 runs finished, in")
    expect(page.locator("h1")).to_have_text(MARKUP)
    assert fits_a_phone(page)
    expect(page.locator("#quality .legendtext")).to_have_text(["lan", "dbs", "credit", "ib"])
    expect(page.locator("#quality .scatterlayer .point")).to_have_count(14)
    expect(page.locator("#solved .scatterlayer .trace").first).to_be_attached()
    expect(page.locator("#summary")).to_contain_text("unbeaten")
    page.get_by_label("nodes").check()
    expect(page.locator("#quality .xtitle")).to_have_text("Mean nodes")
    lines = json.loads(page.locator("#quality .plot").get_attribute("data-plot"))["lines"]
    unbeaten = [mark for line in lines for mark in line["unbeaten"]["nodes"]]
    fills = page.locator("#quality .scatterlayer .point").evaluate_all(
        "all => all.map((each) => each.style.fill)"
    )
    assert [fill != "rgb(255, 255, 255)" for fill in fills] == unbeaten
    expect(page.locator("#summary .badge:visible")).to_have_count(sum(unbeaten))


def test_with_keys_the_page_asks_for_one_and_shows_only_its_data(page, keyed_url, alice):
    job = alice.post("/v1/jobs?wait=60", json=TINY).json()
    for key, heading in (("bob-key", "There is nothing here"), ("alice-key", "Solved: all 2 assigned")):
        page.goto(f"{keyed_url}/jobs/{job['id']}")
        page.get_by_label("API key").fill(key)
        page.keyboard.press("Enter")
        expect(page.locator("h1")).to_have_text(heading)
        assert page.evaluate("document.cookie") == ""
        press(page, "Forget key")
        expect(page.locator("h1")).to_have_text("Enter your key")


def test_try_it_out_works_in_the_docs(page):
    page.goto("/docs")
    operation = page.locator("#operations-Jobs-create_job")
    operation.locator(".opblock-summary-control").click()
    operation.get_by_role("button", name="Try it out").click()
    operation.get_by_role("button", name="Execute").click()
    expect(operation.locator(".live-responses-table")).to_contain_text('"status": "finished"')


def test_grids_turn_in_place_and_print_one_to_a_page(page, client):
    job = client.post("/v1/jobs?wait=60", json=SCHOOL | {"minimize": "choir + 1"}).json()
    page.goto(f"/jobs/{job['id']}")
    expect(page.locator("#curve .ytitle")).to_have_text("Cost")
    page.get_by_label("Pin Choir").check()
    page.get_by_role("link", name="By room").click()
    page.locator("#grids").get_by_role("link", name="Lab 1").click()
    expect(page.locator("#grids figcaption strong")).to_have_text("Room: Lab 1")
    expect(page.locator("#pins")).to_contain_text("Choir, 9A and 9B = ")
    page.reload()
    expect(page.locator("#grids figcaption strong")).to_have_text("Room: Lab 1")
    page.get_by_role("link", name="Print or share this one").click()
    expect(page.locator("figcaption strong")).to_have_text(["Room: Lab 1"])
    assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) == 1
    page.get_by_role("link", name="Back to the job").click()
    page.get_by_role("link", name="Print all 2").click()
    expect(page.locator(".grid .mark")).to_be_visible()
    page.get_by_label("Mark the costs").uncheck()
    expect(page.locator(".grid .mark")).to_be_hidden()
    assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) == 2
