import uuid

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

from webapp.workplace.screening import triggers


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("live", "0001_initial"),
        ("recordings", "0001_initial"),
        ("roster", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Entry",
            fields=[
                (
                    "systolic_mmhg",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(
                                50, "This is outside what can be measured. Check it for a slip."
                            ),
                            django.core.validators.MaxValueValidator(
                                300, "This is outside what can be measured. Check it for a slip."
                            ),
                        ],
                        verbose_name="systolic, mmHg",
                    ),
                ),
                (
                    "diastolic_mmhg",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(
                                20, "This is outside what can be measured. Check it for a slip."
                            ),
                            django.core.validators.MaxValueValidator(
                                200, "This is outside what can be measured. Check it for a slip."
                            ),
                        ],
                        verbose_name="diastolic, mmHg",
                    ),
                ),
                (
                    "temperature_c",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(
                                30, "This is outside what can be measured. Check it for a slip."
                            ),
                            django.core.validators.MaxValueValidator(
                                43, "This is outside what can be measured. Check it for a slip."
                            ),
                        ],
                        verbose_name="temperature, °C",
                    ),
                ),
                (
                    "alcohol",
                    models.CharField(
                        blank=True,
                        choices=[("negative", "Negative"), ("positive", "Positive")],
                        max_length=8,
                        verbose_name="alcohol test",
                    ),
                ),
                (
                    "complaints",
                    models.CharField(blank=True, max_length=300, verbose_name="complaints"),
                ),
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("occurred_at", models.DateTimeField()),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("decision", "Decision"),
                            ("correction", "Correction"),
                            ("outcome", "Outcome of a referral"),
                        ],
                        default="decision",
                        max_length=10,
                    ),
                ),
                (
                    "decision",
                    models.CharField(
                        choices=[
                            ("fit", "Fit"),
                            ("repeat", "Repeat after rest"),
                            ("refer", "Refer"),
                            ("not_fit", "Not fit"),
                        ],
                        db_index=True,
                        max_length=8,
                    ),
                ),
                (
                    "suggestion",
                    models.CharField(
                        choices=[
                            ("fit", "Fit"),
                            ("repeat", "Repeat after rest"),
                            ("refer", "Refer"),
                            ("not_fit", "Not fit"),
                        ],
                        max_length=8,
                    ),
                ),
                ("reasons", models.JSONField(default=list)),
                ("reason", models.TextField(blank=True)),
                ("name", models.TextField()),
                ("badge", models.TextField()),
                ("department", models.TextField(blank=True)),
                ("job", models.TextField(blank=True)),
                ("decider_name", models.TextField()),
                ("is_synthetic", models.BooleanField(default=False)),
                (
                    "corrects",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="replaced_by",
                        to="screening.entry",
                    ),
                ),
                (
                    "decided_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "recording",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="recordings.recording",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.site",
                    ),
                ),
            ],
            options={
                "ordering": ("occurred_at", "at"),
            },
        ),
        migrations.CreateModel(
            name="Screening",
            fields=[
                (
                    "systolic_mmhg",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(
                                50, "This is outside what can be measured. Check it for a slip."
                            ),
                            django.core.validators.MaxValueValidator(
                                300, "This is outside what can be measured. Check it for a slip."
                            ),
                        ],
                        verbose_name="systolic, mmHg",
                    ),
                ),
                (
                    "diastolic_mmhg",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(
                                20, "This is outside what can be measured. Check it for a slip."
                            ),
                            django.core.validators.MaxValueValidator(
                                200, "This is outside what can be measured. Check it for a slip."
                            ),
                        ],
                        verbose_name="diastolic, mmHg",
                    ),
                ),
                (
                    "temperature_c",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(
                                30, "This is outside what can be measured. Check it for a slip."
                            ),
                            django.core.validators.MaxValueValidator(
                                43, "This is outside what can be measured. Check it for a slip."
                            ),
                        ],
                        verbose_name="temperature, °C",
                    ),
                ),
                (
                    "alcohol",
                    models.CharField(
                        blank=True,
                        choices=[("negative", "Negative"), ("positive", "Positive")],
                        max_length=8,
                        verbose_name="alcohol test",
                    ),
                ),
                (
                    "complaints",
                    models.CharField(blank=True, max_length=300, verbose_name="complaints"),
                ),
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("started_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "employee",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="screenings",
                        to="roster.employee",
                    ),
                ),
                (
                    "latest",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="in_force_for",
                        to="screening.entry",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="screenings",
                        to="accounts.site",
                    ),
                ),
                (
                    "started_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ("-started_at",),
            },
        ),
        migrations.AddField(
            model_name="entry",
            name="screening",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="entries",
                to="screening.screening",
            ),
        ),
        migrations.CreateModel(
            name="Take",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "recording",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="take",
                        to="recordings.recording",
                    ),
                ),
                (
                    "screening",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="takes",
                        to="screening.screening",
                    ),
                ),
                (
                    "session",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="take",
                        to="live.livesession",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
            },
        ),
        migrations.AddIndex(
            model_name="screening",
            index=models.Index(
                fields=["site", "started_at"], name="screening_s_site_id_17fb60_idx"
            ),
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(
                fields=["site", "occurred_at"], name="screening_e_site_id_41eea5_idx"
            ),
        ),
        migrations.AddIndex(
            model_name="screening",
            index=models.Index(fields=["employee", "started_at"], name="visits_of_a_person"),
        ),
        migrations.CreateModel(
            name="Gap",
            fields=[
                ("id", models.UUIDField(primary_key=True, serialize=False)),
                ("occurred_at", models.DateTimeField()),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.site",
                    ),
                ),
            ],
        ),
        migrations.RunPython(triggers.install),
    ]
