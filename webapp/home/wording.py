"""All that the indicator can say: no diagnosis and nothing on doses. It names only fibrillation."""

from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _

from webapp.ecg.recordings.measures import Text


@dataclass(frozen=True)
class State:
    key: str
    # A class of site/components.css. Only USUAL has the reassuring one.
    tone: str
    label: Text
    meaning: Text
    advice: Text


_NO_ANSWER = _("Do not use it to decide how active to be: record again, sitting still.")
_ASK_TODAY = _("Avoid exertion, and call your clinic today.")

USUAL = State(
    "usual",
    "normal",
    _("Usual for you"),
    _("This recording is like your earlier ones. That does not rule illness out."),
    _("If you feel well, keep to the activity agreed with your clinician."),
)
DIFFERENT = State(
    "different",
    "borderline",
    _("Outside your usual range"),
    _("This recording differs a little from your earlier ones."),
    _("Take it easy today, and record again after 15 minutes of rest."),
)
MARKED = State(
    "marked",
    "attention",
    _("Far from your usual range"),
    _("This recording differs clearly from your earlier ones."),
    _ASK_TODAY,
)
DRIFTING = State(
    "drifting",
    "borderline",
    _("Changing slowly"),
    _("Your latest recordings have moved away from your first ones."),
    _("Keep to light activity, and call your clinic in the next few days."),
)
NOTED = State(
    "noted",
    "inactive",
    _("Worth following"),
    _("There is a small change, which is no cause for alarm. It goes to your clinic."),
    USUAL.advice,
)
NEW = State(
    "new",
    "attention",
    _("Needs a clinician’s look"),
    _("There is something in this recording that only a clinician can judge."),
    _ASK_TODAY,
)
FIBRILLATION = State(
    "fibrillation",
    "attention",
    _("Your heart’s rhythm needs a clinician’s look"),
    _(
        "This looks like atrial fibrillation or flutter: the heart’s upper chambers beat too fast "
        "and out of step. It is common and can be treated. Only a clinician can confirm it."
    ),
    _ASK_TODAY,
)
UNSURE = State(
    "unsure",
    "borderline",
    _("Please record again"),
    _("Your heartbeat seems uneven, and this recording cannot tell why. It goes to your clinic."),
    _("Rest for five minutes and record again. If you see this twice, call your clinic today."),
)
OTHER_RHYTHM = State(
    "other_rhythm",
    "inactive",
    _("Not compared"),
    _("Your clinic knows of this rhythm, but no recording in it can be held to a usual range."),
    USUAL.advice,
)
GRAVE = State(
    "grave",
    "urgent",
    _("Get medical advice now"),
    _("A clinician should see this recording without delay, even if you feel well."),
    _("Stop all exertion and call your clinic now, or urgent care if it does not answer."),
)
EARLIER_GRAVE = State(
    "earlier_grave",
    "urgent",
    GRAVE.label,
    _("Another recent recording needs a clinician without delay. This one does not cancel it."),
    GRAVE.advice,
)
EARLIER = State(
    "earlier",
    "attention",
    NEW.label,
    _("Another recent recording still waits for a clinician. This one does not cancel it."),
    _ASK_TODAY,
)
LEARNING = State(
    "learning",
    "inactive",
    _("No usual range yet"),
    _("There are too few recordings from this device to compare this one with."),
    _("Keep to the activity agreed with your clinician, and record at rest each day."),
)
NOT_COMPARED = State(
    "not_compared",
    "inactive",
    _("Not compared"),
    _("Only a clear recording made at rest can be compared with your usual range."),
    _NO_ANSWER,
)
UNREADABLE = State(
    "unreadable",
    "unreadable",
    _("Could not be read"),
    _("It says nothing about your heart. If this keeps happening, call your clinic."),
    _NO_ANSWER,
)
WAITING = State(
    "waiting",
    "running",
    _("No result yet"),
    _("Your recording is saved. The result will appear here by itself."),
    _("Rest until it does."),
)
FAILED = State(
    "failed",
    "failed",
    _("Could not be analysed"),
    _("Your recording is saved, but it has no result and says nothing about your heart."),
    _NO_ANSWER,
)
OLD = State(
    "old",
    "inactive",
    _("Not a current recording"),
    _("This is an earlier recording, so it cannot say how you are now."),
    _("Make a new one before you decide how active to be."),
)
OLD_UNSEEN = State(
    "old_unseen",
    "attention",
    NEW.label,
    _("This recording is not current, but a clinician should see it and none has signed it."),
    _ASK_TODAY,
)
NOTHING = State(
    "nothing",
    "inactive",
    _("No recordings yet"),
    _("Your first few recordings at rest will set your usual range."),
    _("Sit quietly for five minutes, then make the first."),
)
