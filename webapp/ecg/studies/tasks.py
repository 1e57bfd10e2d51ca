import io

import numpy as np
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.utils.module_loading import import_string

from webapp.core import hashed_files
from webapp.core.celery_app import app
from webapp.core.errors import RefusedError
from webapp.core.jobs import running
from webapp.ecg.studies.kinds import KINDS
from webapp.ecg.studies.models import Study


@app.task(name="webapp.studies.tasks.compute")
def compute(study_id: str) -> None:
    running.run(Study, study_id, _run)


def sweep() -> None:
    running.recover(Study, compute)


def _run(study: Study, progress: running.Progress) -> None:
    unfinished = Study.objects.filter(pk=study.pk).exclude(state=Study.State.DONE)
    try:
        summary, arrays = import_string(KINDS[study.kind].compute)(study, progress)
    except RefusedError as refusal:
        unfinished.update(state=Study.REFUSED, progress=1, error=str(refusal))
        return
    packed = io.BytesIO()
    np.savez(packed, allow_pickle=False, **arrays)
    name = hashed_files.save(f"studies/{study.pk}.npz", ContentFile(packed.getvalue()))
    done = {"state": Study.State.DONE, "progress": 1, "error": ""}
    # Another run may have finished it, or it may have been discarded.
    if not unfinished.update(summary=summary, arrays=name, **done):
        default_storage.delete(name)
