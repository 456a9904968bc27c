"""The forms in Firefox, which has its own rules for Back. Playwright cannot drive Debian's build."""

import json
import os
import signal
import subprocess
from contextlib import suppress
from urllib.parse import urlsplit

import psutil
import pytest
from marionette_driver import By
from marionette_driver.errors import MarionetteException
from marionette_driver.marionette import Marionette

from bench.service_stack import TINY, eventually
from cli.embedded.children import end_processes
from tests.api.pages.examples import TRIANGLE
from tests.service.programs import installed

PREFERENCES = {
    "marionette.port": 0,
    # With no names resolved, nothing in the background can leave this machine.
    "network.dns.disabled": True,
    "network.trr.mode": 5,
    "network.proxy.type": 0,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "app.update.disabledForTesting": True,
    "app.normandy.enabled": False,
    "browser.region.network.url": "",
    "browser.safebrowsing.malware.enabled": False,
    "browser.safebrowsing.phishing.enabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "dom.push.connection.enabled": False,
    "extensions.update.enabled": False,
    "media.gmp-manager.updateEnabled": False,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
    # Back then loads each page anew, which is the harder case.
    "browser.sessionhistory.max_total_viewers": 0,
}


@pytest.fixture(scope="module")
def firefox(tmp_path_factory):
    binary, profile = installed("firefox-esr", "firefox-esr"), tmp_path_factory.mktemp("firefox")
    lines = [f"user_pref({json.dumps(name)}, {json.dumps(value)});" for name, value in PREFERENCES.items()]
    (profile / "user.js").write_text("\n".join(lines))
    process = subprocess.Popen(
        [binary, "--headless", "--marionette", "--no-remote", "--profile", profile],
        env=os.environ | {"HOME": str(profile), "MOZ_REMOTE_SETTINGS_DEVTOOLS": "1"},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    try:
        announced = profile / "MarionetteActivePort"
        driver = Marionette(
            "127.0.0.1", int(eventually(lambda: announced.exists() and announced.read_text()))
        )
        driver.start_session({"acceptInsecureCerts": True})
        yield Tab(driver)
        driver.delete_session()
    finally:
        end_processes({psutil.Process(process.pid): signal.SIGTERM})
        process.wait()


class Tab:
    def __init__(self, driver):
        self.driver = driver

    def find(self, selector, text=""):
        """The first element that shows with this text, once there is one."""

        def look():
            with suppress(MarionetteException):  # the page may be changing
                found = self.driver.find_elements(By.CSS_SELECTOR, selector)
                return next((each for each in found if each.is_displayed() and text in each.text), None)

        return eventually(look)

    def fill(self, name, text):
        field = self.find(f"[name='{name}']")
        field.clear()
        field.send_keys(str(text))

    def press(self, text):
        self.find("main button, dialog button", text).click()

    def fetch_shown(self, client, once):
        self.find(*once)
        return client.get(f"/v1{urlsplit(self.driver.get_url()).path}").json()


@pytest.fixture
def tab(firefox, tls_url):
    firefox.driver.navigate(f"{tls_url}/")
    firefox.driver.delete_all_cookies()
    firefox.driver.refresh()
    firefox.fill("key", "alice-key")
    firefox.press("Continue")
    firefox.find("#instance")
    return firefox


def test_a_job_s_forms_outlast_a_refusal_a_sign_in_and_back(tab, alice, tmp_path):
    (tmp_path / "mine.json").write_text(json.dumps(TINY))
    (tmp_path / "plan.csv").write_text("a,2\n")
    tab.fill("file", tmp_path / "mine.json")
    tab.find("#more summary").click()
    tab.fill("plan", tmp_path / "plan.csv")
    tab.find("[value=pinned]").click()
    tab.fill("cores", "many")
    tab.press("Run")
    tab.find("[role=alert]", "Cores: ")
    tab.fill("cores", "1")
    assert tab.driver.get_cookie("cutoff_key")["secure"]
    tab.driver.delete_all_cookies()
    tab.press("Run")
    tab.fill("key", "alice-key")
    tab.press("Continue")
    assert tab.fetch_shown(alice, once=["#again"])["pinned"] == {"a": 2}
    tab.driver.go_back()
    tab.find(".remove", "plan.csv")
    tab.press("Run")
    assert tab.fetch_shown(alice, once=["#again"])["pinned"] == {"a": 2}
    tab.find(".subject", "mine.json")

    tab.find("#rows [aria-label^='Pin b']").click()
    tab.fill("q", "b")
    tab.find("#rows", "1 variable")
    tab.fill("plan", tmp_path / "plan.csv")
    tab.press("Only check the file")
    tab.find("#check", "It breaks no hard constraint")
    tab.find("nav [href='/jobs']").click()
    tab.find("#jobs")
    tab.driver.go_back()
    tab.find(".remove", "plan.csv")
    tab.find("#rows", "1 variable")
    tab.press("Run from this result")
    job = tab.fetch_shown(alice, once=["#changed"])
    assert (job["pinned"], job["start_from"]) == ({"a": 2, "b": 1}, {"a": 2})

    tab.find("header button", "Forget key").click()
    tab.find("h1", "Enter your key")
    tab.driver.go_back()
    tab.find("h1", "Enter your key")


def test_an_experiment_s_form_outlasts_a_refusal_and_back(tab, tls_url, alice, tmp_path):
    (tmp_path / "three.col").write_bytes(TRIANGLE)
    tab.driver.navigate(f"{tls_url}/experiments/new")
    tab.find("[value=stored]").click()
    tab.fill("files", tmp_path / "three.col")
    tab.fill("name", "Three corners")
    tab.press("Run the experiment")
    tab.find("[role=alert]", "how many colours")
    tab.fill("colours", "3")
    for _ in range(2):
        tab.press("Run the experiment")
        experiment = tab.fetch_shown(alice, once=["#standing", "runs finished, in"])
        assert (experiment["name"], experiment["summary"][0]["solved"]) == ("Three corners", 1)
        tab.driver.go_back()
        tab.find(".remove", "three.col")
