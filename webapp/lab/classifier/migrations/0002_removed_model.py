from typing import Any

import django.db.models.deletion
from django.db import migrations, models


def find_removed(apps: Any, _: Any) -> None:
    """The audit log names every version that was trained, and only an erasure removes one."""
    kept = set(apps.get_model("classifier", "Classifier").objects.values_list("site", "version"))
    trainings = apps.get_model("audit", "Entry").objects.filter(action="trained_model")
    started = {
        (site, int(detail.removeprefix("v"))): at
        for site, detail, at in trainings.order_by("id").values_list("site", "detail", "at")
    }
    removed = apps.get_model("classifier", "RemovedModel").objects
    for site, version in started.keys() - kept:
        removed.create(site_id=site, version=version, started_at=started[site, version])


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
        ("audit", "0001_initial"),
        ("classifier", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="RemovedModel",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField()),
                ("started_at", models.DateTimeField()),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="removed_models",
                        to="accounts.site",
                    ),
                ),
            ],
            options={"ordering": ("-version",)},
        ),
        migrations.RunPython(find_removed, migrations.RunPython.noop),
    ]
