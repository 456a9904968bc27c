"""No refusal, Back or sign-in loses what was typed or chosen."""

import json
import os

import pytest
from playwright.sync_api import expect

from bench.service_stack import TINY
from tests.api.pages.examples import TRIANGLE
from tests.api.pages.test_grids import page_of
from tests.browser.test_page import fits_a_phone, press


@pytest.fixture
def plan(tmp_path):
    (tmp_path / "plan.csv").write_text("a,2\n")
    return tmp_path / "plan.csv"


def shown_job(page, client):
    expect(page.locator("#again")).to_be_visible()
    return client.get("/v1/jobs/" + page.url.rpartition("/")[2]).json()


def fill_in_the_start(page, plan):
    page.locator("#instance").fill(json.dumps(TINY))
    page.get_by_text("More options").click()
    page.get_by_label("Labels").fill("week=12")
    page.get_by_label("A plan that you already have").set_input_files(plan)
    page.get_by_label("Pin all its values").check()


def test_the_start_outlasts_a_refusal_a_failing_server_and_back(page, client, plan):
    page.goto("/")
    fill_in_the_start(page, plan)
    page.get_by_label("Cores").fill("many")
    press(page, "Run")
    expect(page.get_by_role("alert")).to_contain_text("Cores: ")
    page.get_by_label("Cores").fill("")
    for fail, said in (
        (lambda route: route.abort(), "did not answer"),
        (lambda route: route.fulfill(status=413), "too large"),
    ):
        page.route("/", fail, times=1)
        press(page, "Run")
        expect(page.get_by_role("alert")).to_contain_text(said)
    for _ in range(2):
        press(page, "Run")
        job = shown_job(page, client)
        assert (job["pinned"], job["labels"]) == ({"a": 2}, {"week": "12"})
        page.go_back()
        expect(page.get_by_role("button", name="Remove plan.csv")).to_be_visible()
    press(page, "Remove plan.csv")
    press(page, "Run")
    expect(page.get_by_role("alert")).to_contain_text("none to pin")


def test_a_file_that_was_saved_again_is_asked_for(page, plan):
    page.goto("/")
    fill_in_the_start(page, plan)
    page.get_by_label("Cores").fill("many")
    press(page, "Run")
    expect(page.get_by_role("alert")).to_contain_text("Cores: ")
    plan.write_text("a,1\nb,2\n")
    os.utime(plan, (0, 0))
    press(page, "Run")
    expect(page.get_by_role("alert")).to_contain_text("plan.csv has changed")


def test_running_again_outlasts_a_check_and_back(page, client, plan):
    page.goto(page_of(client, instance=TINY | {"variables": TINY["variables"] | {"c": [7], "d": [8]}}))
    page.get_by_label("Pin c").check()
    page.get_by_role("searchbox").fill("b")
    expect(page.locator("#rows tbody th")).to_have_text(["b"])
    page.get_by_label("to the value").fill("8")
    page.get_by_label("An edited plan").set_input_files(plan)
    press(page, "Only check the file")
    expect(page.locator("#check")).to_contain_text("It breaks no hard constraint")
    assert fits_a_phone(page)
    page.get_by_role("link", name="Back to the form").click()
    press(page, "Run from this result")
    expect(page.get_by_role("alert")).to_contain_text("no variable beside it")
    page.get_by_label("Also pin the variable").fill("d")
    for _ in range(2):
        with page.expect_navigation():
            press(page, "Run from this result")
        job = shown_job(page, client)
        assert (job["pinned"], job["start_from"]) == ({"c": 7, "d": 8}, {"a": 2})
        page.go_back()
        expect(page.get_by_role("button", name="Remove plan.csv")).to_be_visible()


def test_an_experiment_s_form_outlasts_searches_a_refusal_and_back(page, client, tmp_path):
    names = [f"Annexe {number}" for number in range(32)]
    ids = [client.post("/v1/instances", json=TINY | {"name": name}).json()["id"] for name in names]
    (tmp_path / "three.col").write_bytes(TRIANGLE)
    page.goto("/experiments/new")
    page.get_by_label("Use my own").check()
    page.get_by_label("Add files").set_input_files(tmp_path / "three.col")
    page.get_by_label("Find a stored instance").fill("annexe")
    expect(page.locator("#stored .tick")).to_have_count(30)
    page.locator("#stored").get_by_label("Annexe 31").check()
    press(page, "Older →")
    page.locator("#stored").get_by_label("Annexe 0").check()
    for strategy in ("lan", "dbs", "credit", "ib"):
        page.get_by_role("checkbox", name=strategy, exact=True).uncheck()
    page.get_by_label("lan limit").fill("2")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("how many colours")
    assert fits_a_phone(page)
    page.get_by_label("Colours, for").fill("3")
    for _ in range(2):
        press(page, "Run the experiment")
        expect(page.locator("#standing")).to_contain_text("3 of 3 runs finished, in")
        made = client.get("/v1/experiments/" + page.url.rpartition("/")[2]).json()
        assert made["instance_ids"][:2] == [ids[31], ids[0]]
        page.go_back()
        expect(page.get_by_role("button", name="Remove three.col")).to_be_visible()


def test_behind_tls_the_key_is_a_secure_cookie_and_is_asked_for_without_losing_the_form(
    browser, tls_url, alice, plan
):
    with browser.new_context(base_url=tls_url, ignore_https_errors=True) as context:
        page = context.new_page()
        page.goto("/")
        page.get_by_label("API key").fill("alice-key")
        press(page, "Continue")
        fill_in_the_start(page, plan)
        [cookie] = context.cookies()
        assert (cookie["secure"], cookie["httpOnly"], cookie["sameSite"]) == (True, True, "Lax")
        assert context.request.get("/v1/jobs").status == 401

        context.clear_cookies()
        press(page, "Run")
        page.get_by_label("API key").fill("wrong")
        press(page, "Continue")
        expect(page.get_by_role("alert")).to_have_text("This key is not known.")
        page.get_by_label("API key").fill("alice-key")
        page.keyboard.press("Enter")
        assert shown_job(page, alice)["pinned"] == {"a": 2} and context.cookies()[0]["secure"]

        press(page, "Forget key")
        expect(page.locator("h1")).to_have_text("Enter your key")
        assert context.cookies() == []
        page.go_back()
        expect(page.locator("h1")).to_have_text("Enter your key")


def test_without_script_a_form_outlasts_its_sign_in_and_a_refusal(browser, keyed_url, alice, plan):
    with browser.new_context(base_url=keyed_url, java_script_enabled=False) as context:
        context.request.post("/key", form={"key": "alice-key"})
        page = context.new_page()
        page.goto("/")
        fill_in_the_start(page, plan)
        page.get_by_label("Cores").fill("many")
        context.clear_cookies()
        press(page, "Run")
        page.get_by_label("API key").fill("alice-key")
        press(page, "Continue")
        expect(page.get_by_label("plan.csv Kept")).to_be_checked()
        page.get_by_label("Cores").fill("")
        press(page, "Run")
        page.wait_for_url("**/jobs/*")
        assert shown_job(page, alice)["pinned"] == {"a": 2}
