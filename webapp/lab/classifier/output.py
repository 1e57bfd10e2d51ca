"""What the model that is switched on says about a recording."""

import hashlib
from dataclasses import dataclass, field

from analysis.classifier.network import Network
from analysis.signals.arrays import Points
from webapp.ecg.recordings.models import Recording
from webapp.ecg.studies.models import Study
from webapp.lab.classifier.examples import Example, portraits
from webapp.lab.classifier.models import Classifier


@dataclass(frozen=True)
class Output:
    model: Classifier
    # Each class and its score, the best first. Empty where there is a reason to give none.
    scores: list[tuple[str, float]] = field(default_factory=list)
    was_trained_on: bool = False
    is_outdated: bool = False
    knows_the_person: bool = False


def outline_of(portrait: Study) -> Points:
    outline: Points = portrait.read_arrays("outline")["outline"]
    return outline


def fingerprint(outline: Points) -> str:
    """Return a hash of the portrait, by which a signal is recognised if uploaded again."""
    return hashlib.sha256(outline.tobytes()).hexdigest()[:16]


def classify(recording: Recording) -> Output | None:
    model = Classifier.objects.filter(site=recording.patient.site_id, is_on=True).first()
    portrait = portraits().filter(recording=recording, state=Study.State.DONE).first()
    if model is None or portrait is None:
        return None
    training, outline = model.study, outline_of(portrait)
    examples = [Example(*each) for each in training.parameters["examples"]]
    is_example = any(each.recording == str(recording.pk) for each in examples)
    if is_example or fingerprint(outline) in training.summary["fingerprints"]:
        return Output(model, was_trained_on=True)
    if portrait.algorithm_version != training.algorithm_version:
        return Output(model, is_outdated=True)
    (scores,) = Network.from_arrays(training.read_arrays()).scores([outline])
    names = [each["name"] for each in training.summary["classes"]]
    return Output(
        model,
        sorted(zip(names, scores.tolist(), strict=True), key=lambda pair: -pair[1]),
        knows_the_person=any(each.person == str(recording.patient_id) for each in examples),
    )
