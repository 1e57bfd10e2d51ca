from typing import Any

from django.db import migrations, models

# How each refusal of release 0.1.0 began. Whatever else failed stays a failure.
REFUSALS = (
    "The recording has no pulse wave",
    "The recording has a pulse wave but no ECG",
    "The recording has no lead",
    "The recording holds no signal",
    "None of the channels looks like an ECG",
    "The pulse wave ",
    "The ECG and the pulse wave share",
    "An outline needs",
    "The beats differ too much",
    "Fewer than two leads",
    "The leads have no time in common",
    "A depth of",
    "Training needs two classes",
    "A recording has changed since training began",
)


def mark_refusals(apps: Any, _: Any) -> None:
    failed = apps.get_model("studies", "Study").objects.filter(state="failed")
    for start in REFUSALS:
        failed.filter(error__startswith=start).update(state="refused")


def unmark_refusals(apps: Any, _: Any) -> None:
    apps.get_model("studies", "Study").objects.filter(state="refused").update(state="failed")


class Migration(migrations.Migration):
    dependencies = [("studies", "0001_initial")]

    operations = [
        migrations.AlterField(
            model_name="study",
            name="state",
            field=models.CharField(
                choices=[
                    ("queued", "Waiting"),
                    ("running", "Analysing"),
                    ("done", "Done"),
                    ("failed", "Failed"),
                    ("refused", "Refused"),
                ],
                db_index=True,
                default="queued",
                max_length=8,
            ),
        ),
        migrations.RunPython(mark_refusals, unmark_refusals),
    ]
