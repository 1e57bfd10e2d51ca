"""Version 0.1.0 stored advice for the command line in a warning that pages show."""

from typing import Any

from django.db import migrations
from django.db.models import Value
from django.db.models.functions import Replace

ADVICE = " If the values are in mV, uV or V, choose that unit when uploading, or give --unit."


def reword(apps: Any, _schema_editor: Any) -> None:
    recordings = apps.get_model("recordings", "Recording").objects
    for pk, warnings in recordings.filter(warnings__icontains=ADVICE).values_list("pk", "warnings"):
        recordings.filter(pk=pk).update(warnings=[each.replace(ADVICE, "") for each in warnings])
    items = apps.get_model("batches", "Item").objects.filter(remark__contains=ADVICE)
    items.update(remark=Replace("remark", Value(ADVICE)))


class Migration(migrations.Migration):
    dependencies = (("batches", "0002_order_stored_recordings"),)

    operations = (migrations.RunPython(reword, migrations.RunPython.noop),)
