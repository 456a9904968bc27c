from playwright.sync_api import expect

from tests.api.pages.examples import job_shop, long_roster, row_of_boxes
from tests.api.pages.test_grids import page_of
from tests.browser.test_page import fits_a_phone

CUT_NAMES = """() => [...document.querySelectorAll(".block")].filter((block) => {
    const [room, name] = ["rect", "g"].map((part) => block.querySelector(part).getBBox());
    return !name.width || name.x + name.width > room.width;
}).length"""


def scroll_to_the_end(region):
    assert region.evaluate("region => (region.scrollLeft = 9999, region.scrollLeft)") > 100


def test_a_picture_keeps_its_names_scrolls_and_answers_a_tap(page, client):
    page.goto(page_of(client, instance=row_of_boxes(20)))
    assert fits_a_phone(page) and page.evaluate(CUT_NAMES) == 0
    scroll_to_the_end(page.locator(".axes"))
    page.locator(".block", has_text="box15").click()
    expect(page.locator(".tip")).to_contain_text("box15 at [15, 0]")


def test_a_chart_keeps_its_row_names_in_view_and_a_tap_picks_out_a_job(page, client):
    page.goto(page_of(client, instance=job_shop()))
    assert fits_a_phone(page)
    page.locator(".block", has_text="j1_0").click()
    assert sorted(page.locator(".akin text").all_text_contents()) == ["j1_0", "j1_1", "j1_2"]
    scroll_to_the_end(page.locator(".axes"))
    expect(page.locator(".row-names li").last).to_be_in_viewport(ratio=0.99)


def test_a_grid_keeps_its_row_headings_in_view(page, client):
    page.goto(page_of(client, instance=long_roster()))
    assert fits_a_phone(page)
    page.locator(".grid").scroll_into_view_if_needed()
    scroll_to_the_end(page.locator("#grids .scroll"))
    expect(page.get_by_role("rowheader", name="Ana", exact=True)).to_be_in_viewport(ratio=0.9)
