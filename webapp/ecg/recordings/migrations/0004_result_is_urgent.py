from django.apps.registry import Apps
from django.db import migrations, models

from analysis.findings import stored


def mark_urgent(apps: Apps, _editor: object) -> None:
    results = apps.get_model("recordings", "Result").objects
    reports = results.filter(verdict="attention").values_list("pk", "report")
    urgent = [
        pk
        for pk, report in reports.iterator(chunk_size=200)
        if any(found.severity == "urgent" for found in stored.findings_of(report))
    ]
    for pk in urgent:
        results.filter(pk=pk).update(is_urgent=True)


class Migration(migrations.Migration):
    dependencies = [("recordings", "0003_revision")]

    operations = [
        migrations.AddField(
            model_name="result",
            name="is_urgent",
            field=models.BooleanField(default=False),
        ),
        migrations.RunPython(mark_urgent, migrations.RunPython.noop),
    ]
