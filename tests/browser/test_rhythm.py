"""A synthetic recording with several rhythms, from the worklist to its episodes and families."""

import re

from playwright.sync_api import expect

from analysis.simulator.model import Interference
from tests.browser.steps import click


def test_each_episode_and_family_leads_to_its_place_in_the_strip(clinic, synthetic_csv):
    page = clinic.page
    stretches = (
        (20, 36, "bigeminy"),
        (60, 68, "ventricular_tachycardia"),
        (100, 150, "atrial_fibrillation"),
    )
    noise = Interference(white_mv=0.01)
    file, _ = synthetic_csv("mixed.csv", duration_s=200, stretches=stretches, interference=noise)
    url = clinic.upload(clinic.add_patient("Synthetic"), file)
    expect(page.get_by_text("with episodes of atrial fibrillation").first).to_be_visible()

    groups = page.locator("#episodes details")
    expect(groups.first).to_contain_text("Ventricular tachycardia")
    bigeminy = groups.filter(has_text="Bigeminy")
    bigeminy.locator("summary").click()
    bigeminy.get_by_role("link").first.click()
    expect(page.locator("#strip")).to_be_in_viewport()
    page.wait_for_function("() => strip._fullLayout.xaxis.range[0] < 23")
    assert page.evaluate("strip._fullLayout.xaxis.range[1]") > 23
    clinic.check_accessibility()

    page.get_by_text("Families of beats").first.click()
    expect(page.locator(".families li").nth(1)).to_contain_text("Ventricular")

    click(page, "Worklist", "link")
    expect(page.locator("#worklist tbody tr").first).to_contain_text(re.compile("Urgent"))
    assert url.removeprefix(clinic.server.url) in page.locator("#worklist").inner_html()
