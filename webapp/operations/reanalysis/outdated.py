"""Which recordings would be analysed again."""

from django.db.models import Exists, OuterRef, Q

from analysis import ALGORITHM_VERSION
from webapp.ecg.recordings.models import Recording, RecordingQuerySet, Result
from webapp.people.accounts.models import Site


def outdated_recordings(site: Site) -> RecordingQuerySet:
    """Return the unsigned ones whose result is of another algorithm or another rule.

    A failed analysis has no result: to try it again or set it aside is for a clinician.
    """
    current = Result.objects.filter(
        algorithm_version=ALGORITHM_VERSION, options__policy=site.policy
    )
    shown, automatic = (
        Exists(current.filter(job=OuterRef(job))) for job in ("job", "job__automatic")
    )
    return Recording.objects.in_force().filter(
        ~shown | (Q(job__automatic__isnull=False) & ~automatic),
        patient__site=site,
        signed_report=None,
        job__result__isnull=False,
    )
