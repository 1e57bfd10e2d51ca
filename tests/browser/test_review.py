"""From the worklist through a correction, a comparison and signing to the PDF."""

import re

import pdfplumber
from playwright.sync_api import expect

from analysis.simulator.model import Shape

# Only a bound on a focus that is trapped, or on a control that it never reaches.
MOST_TABS = 120


class Mouse:
    def __init__(self, clinic):
        self.clinic, self.page = clinic, clinic.page

    def use(self, control):
        control.click()

    def exclude_a_cycle(self, beat_s):
        self.clinic.click_at("#strip", beat_s, 0)
        self.page.get_by_role("button", name="Exclude this cycle").click()

    def sign_and_next(self, words):
        conclusion = self.page.get_by_role("textbox", name="Conclusion")
        conclusion.fill(f"{conclusion.input_value()} {words}")
        self.page.get_by_role("button", name="Sign and next").click()


class Keyboard:
    """Presses keys and nothing else: it reaches a control by Tab, as its user must."""

    def __init__(self, clinic):
        self.page, self.keys = clinic.page, clinic.page.keyboard

    def reach(self, control):
        self.page.wait_for_load_state()
        element = control.element_handle()
        for _ in range(MOST_TABS):
            if element.evaluate("element => element === document.activeElement"):
                return
            self.keys.press("Tab")
        raise AssertionError(f"Tab does not reach {control}")

    def use(self, control):
        self.reach(control)
        self.keys.press("Enter")

    def exclude_a_cycle(self, _):
        self.reach(self.page.locator("#strip"))
        for _ in range(2):
            before = self.page.locator("#chosen").text_content()
            self.keys.press("ArrowRight")
            expect(self.page.locator("#chosen")).not_to_have_text(before)
        self.keys.press("x")

    def sign_and_next(self, words):
        self.keys.press("Control+Enter")
        expect(self.page.get_by_role("textbox", name="Conclusion")).to_be_focused()
        self.keys.press("Control+End")
        self.keys.type(f" {words}")
        self.keys.press("Control+Enter")


def review(clinic, hands, name, url, beat_s, next_url):
    page = clinic.page

    def link(name):
        return page.get_by_role("link", name=name, exact=True)

    hands.use(link("Worklist"))
    expect(page.get_by_role("row").nth(1)).to_contain_text(re.compile(f"{name}.*Borderline", re.S))
    clinic.check_accessibility()
    hands.use(link(name).first)
    expect(page).to_have_url(url)
    clinic.wait_for_charts()

    hands.use(link("Correct"))
    expect(page.locator("#correction")).to_be_visible()
    clinic.wait_for_charts()
    hands.exclude_a_cycle(beat_s)
    expect(page.locator("#changes")).to_contain_text("1 cycle excluded")
    clinic.check_accessibility()
    hands.use(page.get_by_role("button", name="Analyse again"))
    expect(page.locator("#verdict")).to_contain_text("Corrected by Test Clinician")
    clinic.wait_for_charts()
    clinic.check_accessibility()
    beta_t = page.locator("#beta-t .figure").inner_text()

    hands.use(link("Compare"))
    expect(page.locator("#summary")).to_contain_text(re.compile(r"exceed.*βT \+0\.[34]", re.S))
    expect(page.locator(".js-plotly-plot")).to_have_count(2)
    clinic.check_accessibility()
    hands.use(link("Back to the recording"))
    clinic.wait_for_charts()

    hands.sign_and_next("Refer for twelve leads.")
    expect(page).to_have_url(next_url)
    hands.use(page.get_by_role("status").get_by_role("link", name=name))
    expect(page.locator("#report")).to_contain_text("Signed by Test Clinician")
    clinic.wait_for_charts()
    clinic.check_accessibility()

    with page.expect_download() as download:
        hands.use(link("PDF"))
    with pdfplumber.open(download.value.path()) as pdf:
        printed = " ".join(" ".join(sheet.extract_text() for sheet in pdf.pages).split())
    for words in (name, "(corrected)", beta_t, "Refer for twelve leads.", "Test Clinician"):
        assert words in printed


def test_a_review_by_mouse_and_by_keyboard(clinic, synthetic_csv):
    page = clinic.page
    clinic.check_accessibility()
    usual, _ = synthetic_csv("usual.csv", duration_s=15, shape=Shape().with_beta_t(0.55))
    changed, truth = synthetic_csv("changed.csv", duration_s=15, shape=Shape().with_beta_t(0.88))
    beat_s = truth.beat_times_s[2]

    people = [clinic.add_patient(name) for name in ("Müller", "Шевченко")]
    earlier = [
        clinic.upload(person, usual, f"2024-01-0{n + 1}T09:00", again=n > 0)
        for n, person in enumerate(people)
    ]
    first = clinic.upload(people[0], changed, "2024-03-01T09:00")

    # A result appears on a worklist that is already open, and takes its place by urgency.
    watching = page.context.new_page()
    watching.goto(clinic.server.url)
    rows = watching.locator("#worklist tbody tr")
    expect(rows).to_have_count(3)
    second = clinic.upload(people[1], changed, "2024-03-02T09:00", again=True)
    expect(rows.nth(1)).to_contain_text(re.compile("Шевченко.*Borderline.*T wave", re.S))
    expect(rows.locator("svg")).to_have_count(4)
    watching.get_by_label("Condition").select_option("load")
    expect(watching.get_by_text("The filters hide 4 waiting recordings.")).to_be_visible()
    assert watching.url.endswith("/worklist/?condition=load")
    watching.close()

    review(clinic, Mouse(clinic), "Müller", first, beat_s, next_url=second)
    page.emulate_media(color_scheme="dark")
    review(clinic, Keyboard(clinic), "Шевченко", second, beat_s, next_url=earlier[0])
