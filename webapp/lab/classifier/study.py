"""The worker's part: train a network on the examples that a study names."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from django.utils.translation import gettext as _

from analysis.classifier.evaluation import train_and_evaluate
from analysis.classifier.training import Examples
from webapp.core.errors import RefusedError
from webapp.ecg.studies import unsuitable_signal
from webapp.ecg.studies.models import Study
from webapp.lab.classifier.examples import Example, numbered, tallies
from webapp.lab.classifier.output import fingerprint, outline_of


def compute(
    study: Study, progress: Callable[[float], None]
) -> tuple[dict[str, Any], dict[str, Any]]:
    examples = [Example(*each) for each in study.parameters["examples"]]
    try:
        outlines = [outline_of(Study.objects.get(pk=each.portrait)) for each in examples]
    except Study.DoesNotExist as error:
        message = _("A recording has changed since training began. Train anew.")
        raise RefusedError(message) from error
    _names, classes, people = numbered(examples)
    with unsuitable_signal.as_refusal():
        network, evaluation = train_and_evaluate(Examples.of(outlines, classes, people), progress)
    summary = asdict(evaluation) | {
        "classes": [asdict(each) for each in tallies(examples)],
        "recordings": len(examples),
        "people": len(set(people)),
        "k_max": network.k_max,
        "m": network.m,
        "fingerprints": [fingerprint(outline) for outline in outlines],
    }
    return summary, network.to_arrays()
