"""Two tabs, a reload, and a page that is left with unsaved work."""

from playwright.sync_api import expect

REFUSED = "changed after you opened the page"


def press(page, button):
    with page.expect_navigation():
        page.get_by_role("button", name=button).click()


def second_tab(page):
    tab = page.context.new_page()
    tab.goto(page.url)
    return tab


def test_an_older_tab_or_a_reload_undoes_nothing(clinic):
    old = clinic.page
    old.goto(f"{clinic.server.url}/users/invite/")
    old.get_by_label("Full name").fill("Test Nurse")
    old.get_by_label("User name").fill("nurse")
    for role in ("Clinician", "Screener"):
        old.get_by_label(role).check()
    press(old, "Create link")
    old.reload()
    expect(old.get_by_text("Nothing new was made")).to_be_visible()

    old.get_by_role("link", name="Test Nurse").click()
    old.wait_for_url("**/users/*/")
    new = second_tab(old)
    new.get_by_label("Clinician").uncheck()
    press(new, "Save roles")
    old.get_by_label("Supervisor").check()
    press(old, "Save roles")
    expect(old.get_by_role("alert").filter(has_text=REFUSED)).to_contain_text("Screener")
    clinic.check_accessibility()
    press(old, "Save roles")
    roles = old.get_by_role("row", name="Test Nurse").get_by_role("cell").nth(2)
    expect(roles).to_have_text("Screener, Supervisor")

    old.goto(clinic.add_patient("Synthetic") + "edit/")
    new = second_tab(old)
    new.get_by_label("Notes").fill("Has a pacemaker")
    press(new, "Save patient")
    old.get_by_label("Given name").fill("Typed")
    press(old, "Save patient")
    expect(old.get_by_role("alert").filter(has_text=REFUSED)).to_contain_text("Has a pacemaker")
    press(old, "Save patient")
    expect(old.get_by_role("heading", level=1)).to_contain_text("Typed")
    expect(old.get_by_text("Has a pacemaker")).to_be_visible()


def test_only_unsaved_corrections_warn(clinic, synthetic_csv):
    page, asked = clinic.page, []
    page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.dismiss()))
    result_url = clinic.upload(clinic.add_patient("Synthetic"), synthetic_csv("ecg.csv")[0])

    def open_and_flip():
        page.get_by_role("link", name="Correct", exact=True).click()
        page.wait_for_url("**/correct/")
        clinic.wait_for_charts()
        page.get_by_label("Flip").check()

    open_and_flip()
    with page.expect_event("dialog"):
        page.get_by_role("link", name="Cancel").click(no_wait_after=True)
    page.get_by_role("button", name="Undo: Polarity flipped").click()
    page.get_by_role("link", name="Cancel").click()
    page.wait_for_url(result_url)
    open_and_flip()
    press(page, "Analyse again")
    assert asked == ["beforeunload"]
