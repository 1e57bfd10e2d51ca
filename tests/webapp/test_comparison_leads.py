"""What Compare calls new, and its two sheets."""

from dataclasses import asdict, replace

import numpy as np
import pytest
from django.urls import reverse

from analysis.findings.catalogue import OF_BETA_T, finding
from analysis.many_leads.synthetic import ACUTE_INFERIOR_INFARCTION, GAINS
from analysis.signals.leads import STANDARD_LEADS
from analysis.simulator.model import Shape
from tests.harness import lead_files
from tests.harness.lead_files import CLASS_SCORES, add_to_report, as_upload, synthetic_leads
from webapp.clinical.comparison import statements, visibility, waves
from webapp.ecg.recordings.models import Recording, Result

MILD, CLEAR = {"is_clear": False}, {"is_clear": True}


@pytest.fixture
def compared(analysed, clinician):
    def compare(earlier, later, prepare=lambda recording: None):
        prepare(analysed(earlier, recorded_at="2024-03-01T09:00"))
        last = analysed(later, recorded_at="2024-03-02T09:00")
        return clinician.get(reverse("comparison:compare", args=[last.pk]))

    return compare


def points(polylines):
    (polyline,) = polylines
    return np.array([pair.split(",") for pair in polyline.split()], float)


def test_an_infarction_is_new_in_its_own_leads_and_drawn_to_scale(compared):
    healthy = synthetic_leads(heart_rate_bpm=60)
    ill = synthetic_leads(ACUTE_INFERIOR_INFARCTION, heart_rate_bpm=80)
    page = compared(as_upload(healthy), as_upload(ill))
    raised = {s.lead for s in page.context["shifts"] if s.what.startswith("ST")}
    assert {"II", "III", "aVF"} <= raised <= set(STANDARD_LEADS[:6])
    assert {"III", "aVF"} <= {s.lead for s in page.context["shifts"] if s.what == "Q wave"}
    first = page.context["statements"][0]
    assert (first.kind, first.finding.code) == ("new", "st_elevation")
    assert "aVF" in first.words

    cells = {cell.name: cell for cell in page.context["sheet"].cells}
    assert tuple(cells) == STANDARD_LEADS
    assert (cells["II"].has_changed, cells["V5"].has_changed) == (True, False)
    before, after = points(cells["V5"].earlier), points(cells["V5"].later)
    r_at, t_wave, t = after[after[:, 1].argmin(), 0], after[after[:, 0] > 24], Shape().t
    t_at = before[np.where(before[:, 0] > 24, before[:, 1], 0).argmin(), 0]
    assert -t_wave[:, 1].min() == pytest.approx(10 * GAINS["V5"][-1] * t.amplitude_mv, abs=0.2)
    assert t_at - r_at == pytest.approx(25 * t.centre_s, abs=0.4)
    assert before[before[:, 1].argmin()] == pytest.approx(after[after[:, 1].argmin()], abs=0.6)


def test_an_unchanged_heart_has_no_news_and_a_turned_t_wave_has(compared):
    same = compared(as_upload(synthetic_leads()), as_upload(synthetic_leads(heart_rate_bpm=70)))
    assert "No statement has changed" in same.text
    assert same.context["shifts"] == []

    turned = {"V3": {"t": replace(Shape().t, amplitude_mv=-0.3)}}
    page = compared(as_upload(synthetic_leads()), as_upload(synthetic_leads(turned)))
    assert [(s.lead, s.what) for s in page.context["shifts"]] == [("V3", "Now: inverted T wave")]


@pytest.mark.parametrize("is_old", [False, True])
def test_one_lead_is_laid_over_its_like_and_speaks_for_no_other(compared, is_old):
    ill = as_upload(synthetic_leads(ACUTE_INFERIOR_INFARCTION))
    one = as_upload(synthetic_leads(), ["I"])
    page = compared(one, ill, lead_files.make_old if is_old else lambda recording: None)
    assert [cell.name for cell in page.context["sheet"].cells if cell.earlier] == ["I"]
    assert ("later_only", "st_elevation") in [
        (c.kind, c.finding.code) for c in page.context["statements"]
    ]
    new = {each.finding.code for each in page.context["statements"] if each.kind == "new"}
    assert new <= (set() if is_old else visibility.OF_SCORE | OF_BETA_T)
    assert "cannot be compared lead by lead" in page.text
    assert "No statement has changed" not in page.text


def test_the_machines_alarm_is_not_lost_among_unchanged_values(compared):
    files = [as_upload(synthetic_leads()) for _ in range(2)]
    page = compared(*files, lambda earlier: add_to_report(earlier, machine=lead_files.MACHINE))
    assert "&lt;b&gt;ACUTE MI" in page.text


def stored(*found, leads=STANDARD_LEADS, verdict="attention", version="2.0", **report):
    """Return a recording whose unsaved result read these leads and made these statements."""
    several = [{"name": name, "is_read": True} for name in leads] if len(leads) > 1 else []
    report = {
        "findings": [asdict(each) for each in found if each.severity != "note"],
        "notes": [asdict(each) for each in found if each.severity == "note"],
        **{"duration_s": 10, "calibrated": True, "evidence": {"leads": several}} | report,
    }
    file = "leads" if several else ""
    result = Result(
        report=report, verdict=verdict, algorithm_version=version, lead=leads[0], leads=file
    )
    return type("Stored", (), {"result": result, "assess": Recording.assess})()


def turned_t(*leads, values=CLEAR):
    return finding("inverted_t", leads=leads, **values)


PAUSE = finding("pause", seconds=4)
BLOCK = finding("right_bundle_branch_block", leads=("V1", "V6"), qrs_ms=140)
INCOMPLETE_BLOCK = finding("incomplete_right_block", leads=("V1",), qrs_ms=110)
SCAR = finding("inferior_infarction", leads=("II", "III"))
IRREGULAR = finding("irregular_rhythm")


@pytest.mark.parametrize(
    ("own", "other", "is_comparable"),
    [
        (stored(turned_t("V2", "V3")), stored(), True),
        (stored(turned_t("V2", "V3")), stored(leads=("ECG v2", "ECG v3")), True),
        (stored(turned_t("V2", "V3")), stored(leads=STANDARD_LEADS[:8]), False),
        (stored(turned_t("II", "V5")), stored(leads=("MLII", "V5")), False),
        (stored(turned_t()), stored(leads=STANDARD_LEADS[:6]), False),
        (stored(turned_t("I"), leads=["I"]), stored(leads=["I"]), True),
        (stored(turned_t("I"), leads=["I"]), stored(leads=["II"]), False),
        (stored(turned_t("I"), leads=["I"]), stored(), False),
        (stored(turned_t("V2")), stored(calibrated=False), False),
        (stored(turned_t("V2")), stored(finding("secondary_changes")), False),
        (stored(finding("long_pr", pr_ms=320)), stored(pr_ms=None), False),
        (stored(turned_t("V2")), stored(BLOCK), False),
        (stored(turned_t("V5")), stored(BLOCK), True),
        (stored(finding("wide_qrs", qrs_ms=130)), stored(BLOCK), False),
        (stored(SCAR, class_scores=CLASS_SCORES), stored(class_scores=CLASS_SCORES), True),
        (stored(SCAR, class_scores=CLASS_SCORES), stored(leads=STANDARD_LEADS[:6]), False),
        (stored(IRREGULAR), stored(leads=["I"], calibrated=False), True),
        (stored(IRREGULAR), stored(verdict="unreadable"), False),
        (stored(IRREGULAR), stored(version="1.0"), False),
        (stored(PAUSE), stored(duration_s=30), True),
        (stored(PAUSE, duration_s=1800), stored(), False),
    ],
)
def test_a_statement_is_new_or_gone_only_if_the_other_could_have_shown_it(
    own, other, is_comparable
):
    (made,) = own.result.findings
    later, earlier = (
        next(each for each in statements.changes(*pair) if each.finding.code == made.code)
        for pair in ((other, own), (own, other))
    )
    expected = ("new", "gone") if is_comparable else ("later_only", "earlier_only")
    assert (later.kind, earlier.kind) == expected
    assert bool(later.remark) is not is_comparable


@pytest.mark.parametrize(
    ("earlier", "later", "kind"),
    [
        (stored(turned_t("V2", values=MILD)), stored(turned_t("V2")), "graver"),
        (stored(turned_t("V2")), stored(turned_t("V2", values=MILD)), "milder"),
        (stored(INCOMPLETE_BLOCK), stored(BLOCK), "graver"),
        (stored(BLOCK), stored(INCOMPLETE_BLOCK), "milder"),
        (stored(turned_t("V2")), stored(turned_t("V2", "V3")), "moved"),
        (stored(turned_t("V2"), leads=("V1", "V2")), stored(turned_t("V2", "V3")), "same"),
        (stored(turned_t("I", "V5")), stored(turned_t("I", values=MILD), leads=["I"]), "same"),
    ],
)
def test_a_statement_in_both_may_change_its_grade_or_its_leads(earlier, later, kind):
    assert [change.kind for change in statements.changes(earlier, later)] == [kind]


@pytest.mark.parametrize(("before", "after", "count"), [(175, -175, 0), (20, -40, 1), (None, 9, 0)])
def test_an_axis_turns_by_the_shorter_way(before, after, count):
    results = (stored(axes_deg={"qrs": degrees}).result for degrees in (before, after))
    assert len(waves.shifts(*results)) == count
