import numpy as np
import pytest
from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect, sync_playwright

from analysis.simulator.model import Model, simulate

# Only a bound on a hang. It allows for a worker that is still compiling its kernels.
PATIENCE_MS = 120_000
PASSWORD = "a long test password"
FIND_VIOLATIONS = 'async () => (await axe.run({ resultTypes: ["violations"] })).violations'


class Clinic:
    """The steps that a clinician takes, in a browser on the real server."""

    def __init__(self, page, server):
        self.page, self.server, self.errors = page, server, []
        self._watch(page)

    def new_page(self, **options):
        """Open another person's browser."""
        return self._watch(self.page.context.browser.new_page(**options))

    def _watch(self, page):
        page.set_default_timeout(PATIENCE_MS)
        page.on("console", self._hear)
        page.on("pageerror", lambda error: self.errors.append(error.stack))
        return page

    def _hear(self, said):
        if said.type == "error":
            self.errors.append(f"{said.text} at {said.location['url']}")

    def create_account(self):
        self.page.goto(self.server.setup_link)
        self.page.get_by_label("Clinic or site").fill("Test clinic")
        self.page.get_by_label("Your name").fill("Test Clinician")
        self.page.get_by_label("User name").fill("clinician")
        self.page.get_by_label("Password", exact=True).fill(PASSWORD)
        self.page.get_by_label("Password again").fill(PASSWORD)
        self.page.get_by_role("button", name="Create account").click()
        expect(self.page.get_by_text("No patients yet")).to_be_visible()

    def add_patient(self, family_name):
        self.page.goto(f"{self.server.url}/patients/")
        self.page.get_by_role("link", name="Add patient").click()
        self.page.get_by_label("Family name").fill(family_name)
        self.page.get_by_role("button", name="Save patient").click()
        expect(self.page.get_by_role("heading", level=1)).to_have_text(family_name)
        return self.page.url

    def upload(self, patient_url, files, recorded_at="", unit="", again=False):
        self.page.goto(patient_url)
        self.page.get_by_role("link", name="Upload ECG").click()
        self.page.wait_for_load_state()
        self.page.get_by_label("Drop the ECG file here").set_input_files(files)
        self.page.get_by_label("Recorded at").fill(recorded_at)
        self.page.get_by_label("Unit").select_option(unit)
        self.page.get_by_role("button", name="Upload and analyse").click()
        if again:
            self.page.get_by_label("Save it again").check()
            self.page.get_by_role("button", name="Upload and analyse").click()
        self.wait_for_charts()
        return self.page.url

    def wait_for_charts(self):
        expect(self.page.locator("#result")).to_have_attribute("aria-busy", "false")

    def check_accessibility(self, page=None):
        """Fail on any serious or critical violation that axe-core finds on the page as it is."""
        page = page or self.page
        page.evaluate(AXE_SCRIPT)
        violations = page.evaluate(FIND_VIOLATIONS)
        serious = [
            (rule["id"], node["html"], node["failureSummary"])
            for rule in violations
            if rule["impact"] in ("serious", "critical")
            for node in rule["nodes"]
        ]
        assert serious == [], page.url

    def traces(self, chart):
        """Return what Plotly was given to draw, by name."""
        data = self.page.locator(chart).evaluate("chart => chart.data")
        return {trace.get("name"): trace for trace in data}

    def bands(self, name):
        """Return the shaded spans of the strip, in seconds."""
        shapes = self.page.locator("#strip").evaluate("chart => chart.layout.shapes ?? []")
        return [(shape["x0"], shape["x1"]) for shape in shapes if shape["name"] == name]

    def click_at(self, chart, x, y):
        """Click with the mouse where a chart draws these values."""
        self.page.locator(chart).scroll_into_view_if_needed()
        left, top = self.page.locator(chart).evaluate(
            """(chart, [x, y]) => {
                const { xaxis, yaxis } = chart._fullLayout, box = chart.getBoundingClientRect();
                return [box.x + xaxis._offset + xaxis.d2p(x), box.y + yaxis._offset + yaxis.d2p(y)];
            }""",
            [x, y],
        )
        self.page.mouse.click(left, top, delay=100)


@pytest.fixture
def clinic(chromium, empty_server):
    """A new installation with its first account. Any console error fails the test."""
    server = empty_server
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_context(viewport={"width": 1280, "height": 900}).new_page()
        clinic = Clinic(page, server)
        clinic.create_account()
        yield clinic
        browser.close()
    assert clinic.errors == []
    assert "Traceback" not in server.output


@pytest.fixture
def synthetic_csv(tmp_path):
    """Return a function that writes a recording of the model, and gives its path and its truth."""

    def write(name, seed=0, header=None, **model):
        truth = simulate(Model(**model), seed)
        (channel,) = truth.recording.channels
        time_s = np.arange(len(channel.samples)) / channel.rate_hz
        path = tmp_path / name
        table = np.column_stack([time_s, channel.samples])
        np.savetxt(path, table, "%.4f", ",", header=header or "time (s),I (mV)", comments="")
        return path, truth

    return write
