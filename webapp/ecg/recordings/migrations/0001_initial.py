import uuid

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("patients", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Job",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("lead", models.TextField(blank=True)),
                ("corrections", models.JSONField(default=dict)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("queued", "Waiting"),
                            ("running", "Analysing"),
                            ("done", "Done"),
                            ("failed", "Failed"),
                        ],
                        db_index=True,
                        default="queued",
                        max_length=8,
                    ),
                ),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("progress", models.FloatField(default=0)),
                ("error", models.TextField(blank=True)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("touched_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "queue",
                    models.CharField(
                        choices=[("short", "Short work"), ("long", "Long work")],
                        default="long",
                        max_length=8,
                    ),
                ),
                ("queued_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "automatic",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="recordings.job",
                    ),
                ),
                (
                    "requested_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Recording",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("recorded_at", models.DateTimeField()),
                (
                    "time_source",
                    models.CharField(
                        choices=[
                            ("file", "from the file"),
                            ("typed", "as typed"),
                            ("upload", "the time of upload"),
                            ("live", "recorded live"),
                        ],
                        max_length=8,
                    ),
                ),
                (
                    "condition",
                    models.CharField(
                        choices=[
                            ("rest", "At rest"),
                            ("load", "After load"),
                            ("recovery", "Recovery"),
                        ],
                        max_length=8,
                    ),
                ),
                ("uploaded_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("given_rate_hz", models.FloatField(null=True)),
                ("given_unit", models.CharField(blank=True, max_length=8)),
                ("given_column", models.TextField(blank=True)),
                ("format", models.TextField(blank=True)),
                ("device", models.TextField(blank=True)),
                ("duration_s", models.FloatField()),
                ("channels", models.JSONField(default=list)),
                ("warnings", models.JSONField(default=list)),
                ("samples_sha256", models.CharField(blank=True, db_index=True, max_length=64)),
                ("is_from_home", models.BooleanField(default=False)),
                ("cut_short", models.TextField(blank=True)),
                (
                    "job",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="recordings.job",
                    ),
                ),
                (
                    "patient",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="recordings",
                        to="patients.patient",
                    ),
                ),
                (
                    "uploaded_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ("-recorded_at", "-uploaded_at"),
            },
        ),
        migrations.CreateModel(
            name="Original",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=255)),
                ("file", models.FileField(max_length=200, upload_to="")),
                ("size", models.PositiveBigIntegerField()),
                ("sha256", models.CharField(db_index=True, max_length=64)),
                ("is_superseded", models.BooleanField(default=False)),
                (
                    "recording",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="originals",
                        to="recordings.recording",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
            },
        ),
        migrations.AddField(
            model_name="job",
            name="recording",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="jobs",
                to="recordings.recording",
            ),
        ),
        migrations.CreateModel(
            name="Correction",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("remark", models.TextField(blank=True)),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "job",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="recordings.job",
                    ),
                ),
                (
                    "recording",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="corrections",
                        to="recordings.recording",
                    ),
                ),
            ],
            options={
                "ordering": ("-id",),
            },
        ),
        migrations.CreateModel(
            name="Result",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("algorithm_version", models.CharField(max_length=16)),
                ("options", models.JSONField()),
                (
                    "verdict",
                    models.CharField(
                        choices=[
                            ("normal", "No findings"),
                            ("borderline", "Borderline"),
                            ("attention", "Needs attention"),
                            ("unreadable", "Unreadable"),
                        ],
                        max_length=12,
                    ),
                ),
                (
                    "automatic_verdict",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("normal", "No findings"),
                            ("borderline", "Borderline"),
                            ("attention", "Needs attention"),
                            ("unreadable", "Unreadable"),
                        ],
                        max_length=12,
                    ),
                ),
                ("reason", models.TextField(blank=True)),
                ("lead", models.TextField()),
                ("beta_t", models.FloatField(null=True)),
                ("beta_t_low", models.FloatField(null=True)),
                ("beta_t_high", models.FloatField(null=True)),
                ("heart_rate_bpm", models.FloatField(null=True)),
                ("repolarisation_score", models.FloatField(null=True)),
                ("qtc_ms", models.FloatField(null=True)),
                ("st_mv", models.FloatField(null=True)),
                ("sigma_qrs", models.FloatField(null=True)),
                ("alpha_qrs_deg", models.FloatField(null=True)),
                ("outline", models.TextField(blank=True)),
                ("cycle_count", models.PositiveIntegerField()),
                ("atypical_count", models.PositiveIntegerField()),
                ("report", models.JSONField()),
                ("signal", models.FileField(max_length=200, upload_to="")),
                ("recorded", models.FileField(max_length=200, upload_to="")),
                ("arrays", models.FileField(max_length=200, upload_to="")),
                (
                    "job",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="result",
                        to="recordings.job",
                    ),
                ),
            ],
        ),
        migrations.AddIndex(
            model_name="recording",
            index=models.Index(
                fields=["patient", "-recorded_at"], name="recordings__patient_49bde3_idx"
            ),
        ),
    ]
