from playwright.sync_api import expect

from bench.service_stack import long_job, pigeons
from tests.browser.test_page import fits_a_phone


def test_the_list_searches_as_one_types_and_its_rows_stay_fresh(page, client):
    request = long_job() | {"instance": pigeons() | {"name": "Loft 12"}, "labels": {"keeper": "Maud"}}
    job = client.post("/v1/jobs", json=request).json()
    client.post("/v1/jobs", json=long_job(0.1))
    page.goto("/jobs")
    page.get_by_label("Name or label").fill("loft12 MAUD")
    row = page.locator("#jobs tbody tr")
    expect(row).to_have_count(1)
    expect(row).to_contain_text("keeper=Maud")
    expect(row).to_contain_text("of 30")
    assert fits_a_phone(page)
    client.post(f"/v1/jobs/{job['id']}/cancel")
    expect(row).to_contain_text("cancelled")
    row.get_by_role("link", name="Loft 12").click()
    expect(page.locator(".subject")).to_contain_text("Loft 12")
    page.go_back()
    expect(page.get_by_label("Name or label")).to_have_value("loft12 MAUD")
    expect(row).to_have_count(1)
