from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _
from numpy.typing import NDArray

from webapp.core import array_files
from webapp.core.jobs.models import Work
from webapp.ecg.recordings.models import Recording
from webapp.people.accounts.models import Site


class Study(Work):
    """One side job and, once it is done, what it found."""

    # An answer, not a fault: the signal does not allow this study, and `error` says why.
    REFUSED = "refused"

    state = models.CharField(
        max_length=8,
        choices=[*Work.State.choices, (REFUSED, _("Refused"))],
        default=Work.State.QUEUED,
        db_index=True,
    )
    site = models.ForeignKey(Site, models.PROTECT, related_name="studies")
    recording = models.ForeignKey(Recording, models.CASCADE, null=True, related_name="studies")
    # A key of `kinds.KINDS`.
    kind = models.CharField(max_length=32)
    parameters = models.JSONField(default=dict)
    algorithm_version = models.CharField(max_length=16)
    summary = models.JSONField(default=dict)
    arrays = models.FileField(max_length=200, blank=True)

    SITE_PATH = "site"

    @property
    def is_refused(self) -> bool:
        return self.state == self.REFUSED

    def read_arrays(self, *names: str) -> dict[str, NDArray[Any]]:
        return array_files.read(str(self.arrays), *names)
