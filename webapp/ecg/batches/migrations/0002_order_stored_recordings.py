from pathlib import PurePosixPath

from django.apps.registry import Apps
from django.db import migrations, models

from webapp.ecg.batches.sorting import natural_order


def order(apps: Apps, _editor: object) -> None:
    recordings = apps.get_model("recordings", "Recording").objects
    recordings.update(arrived_at=models.F("uploaded_at"))
    for batch in apps.get_model("batches", "Batch").objects.iterator():
        items = sorted(
            batch.items.all(), key=lambda item: natural_order(PurePosixPath(item.files[0]["name"]))
        )
        # The items are numbered anew, so that those not yet saved take their places too.
        for number, item in enumerate(items):
            batch.items.filter(pk=item.pk).update(number=number)
            if item.outcome == "saved" and item.recording_id:
                saved = recordings.filter(pk=item.recording_id)
                saved.update(arrived_at=batch.created_at, place_in_batch=number)


class Migration(migrations.Migration):
    dependencies = (("batches", "0001_initial"), ("recordings", "0002_order_and_withdrawal"))

    operations = (migrations.RunPython(order, migrations.RunPython.noop),)
