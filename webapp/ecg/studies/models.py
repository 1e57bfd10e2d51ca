from typing import Any

import numpy as np
from django.core.files.storage import default_storage
from django.db import models
from django.utils.translation import gettext_lazy as _
from numpy.typing import NDArray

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
        """Return these arrays, or all of them, without reading the others."""
        with default_storage.open(str(self.arrays)) as file, np.load(file) as arrays:
            return {name: arrays[name] for name in names or arrays.files}
