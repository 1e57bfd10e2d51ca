from playwright.sync_api import expect

from analysis.signals.leads import STANDARD_LEADS


def test_a_clinician_reads_all_leads_of_a_real_recording(clinic, shared_data):
    page = clinic.page
    files = sorted((shared_data / "ptbdb" / "all-leads").glob("s0018cre.*"))
    patient = clinic.add_patient("Public record")
    clinic.upload(patient, files)
    expect(page.locator("#lead-portraits h3")).to_have_text([*STANDARD_LEADS, "vx", "vy", "vz"])
    assert page.locator(".sheet .name").all_text_contents()[:4] == ["I", "aVR", "V1", "V4"]
    page.get_by_role("link", name="Generalised portraits").click()
    expect(page.locator("#portraits")).to_have_attribute("aria-busy", "false")

    expect(page.locator("#share")).to_contain_text("of 15 leads")
    expect(page.locator("#portraits .js-plotly-plot")).to_have_count(8)
    before = clinic.traces("#p1-p2")
    clinic.check_accessibility()

    solid = page.locator("#u1-u2-u3")
    camera = "chart => chart._fullLayout.scene._scene.getCamera().eye"
    eyes = [solid.evaluate(camera)]
    page.locator("[data-turns=u1-u2-u3]").press("PageUp")
    eyes.append(solid.evaluate(camera))
    solid.drag_to(solid, target_position={"x": 100, "y": 150})
    eyes.append(solid.evaluate(camera))
    assert len({round(eye["x"], 2) for eye in eyes}) == 3

    page.get_by_label("Embedding depth").fill("160")
    page.get_by_role("button", name="Show").click()
    expect(page.get_by_text("over 160 ms")).to_be_visible()
    expect(page.locator("#portraits")).to_have_attribute("aria-busy", "false")
    assert clinic.traces("#p1-p2")["Typical"]["y"] != before["Typical"]["y"]

    # Half an hour of two leads. The cardiologists marked its one ventricular beat at 1518.9 s.
    clinic.upload(patient, [shared_data / "mitdb" / name for name in ("100.hea", "100.dat")])
    page.get_by_label("Start of the sheet").fill("1514")
    expect(page.locator("#sheet-span")).to_have_text("25:14–25:24")
    expect(page.locator(".sheet .band")).to_have_count(1)
    page.get_by_role("link", name="Generalised portraits").click()
    expect(page.locator("#portraits")).to_have_attribute("aria-busy", "false")
    page.set_viewport_size({"width": 390, "height": 800})
    page.emulate_media(color_scheme="dark")
    page.get_by_label("From, s").fill("1514")
    page.get_by_role("button", name="Show").click()
    expect(page.get_by_role("heading", level=2)).to_contain_text("25:")
    expect(page.locator("#portraits")).to_have_attribute("aria-busy", "false")
    assert any(clinic.traces("#p1-p2")["Atypical"]["x"])
    bands = page.locator("#analytic").evaluate("chart => chart.layout.shapes")
    assert any(band["x0"] < 1518.9 < band["x1"] for band in bands)
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    clinic.check_accessibility()
