from django.db import migrations, models

from webapp.workplace.screening import triggers


class Migration(migrations.Migration):
    dependencies = [
        ("screening", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="entry",
            name="answers_all_visits",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="entry",
            name="warning_count",
            field=models.PositiveSmallIntegerField(null=True),
        ),
        migrations.AlterField(
            model_name="entry",
            name="kind",
            field=models.CharField(
                choices=[
                    ("decision", "Decision"),
                    ("correction", "Correction"),
                    ("outcome", "Outcome of a referral"),
                ],
                db_index=True,
                default="decision",
                max_length=10,
            ),
        ),
        migrations.RunPython(triggers.install),
    ]
