import uuid

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("patients", "0001_initial"),
        ("recorders", "0001_initial"),
        ("recordings", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="LiveSession",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("started_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "condition",
                    models.CharField(
                        choices=[
                            ("rest", "At rest"),
                            ("load", "After load"),
                            ("recovery", "Recovery"),
                        ],
                        default="rest",
                        max_length=8,
                    ),
                ),
                ("length_s", models.PositiveSmallIntegerField()),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("open", "Recording"),
                            ("saved", "Saved"),
                            ("tested", "Test ended"),
                            ("empty", "Nothing was recorded"),
                            ("discarded", "Discarded"),
                        ],
                        default="open",
                        max_length=10,
                    ),
                ),
                ("stopped_at", models.DateTimeField(null=True)),
                ("driver", models.CharField(blank=True, max_length=64)),
                ("device", models.TextField(blank=True)),
                ("channels", models.JSONField(default=list)),
                ("rate_hz", models.FloatField(null=True)),
                ("lead_off", models.BooleanField(default=False)),
                ("trouble", models.TextField(blank=True)),
                ("heard_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("awaits_agent", models.BooleanField(default=True)),
                ("has_new_frames", models.BooleanField(default=False)),
                ("received_samples", models.PositiveIntegerField(default=0)),
                ("lost_samples", models.PositiveIntegerField(default=0)),
                ("cut_short", models.TextField(blank=True)),
                (
                    "patient",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="live_sessions",
                        to="patients.patient",
                    ),
                ),
                (
                    "recorder",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="sessions",
                        to="recorders.recorder",
                    ),
                ),
                (
                    "recording",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="live_session",
                        to="recordings.recording",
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
        ),
        migrations.CreateModel(
            name="StoredFrame",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("sequence", models.PositiveIntegerField()),
                ("data", models.BinaryField()),
                (
                    "session",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="frames",
                        to="live.livesession",
                    ),
                ),
            ],
            options={
                "ordering": ("sequence",),
            },
        ),
        migrations.AddIndex(
            model_name="livesession",
            index=models.Index(
                condition=models.Q(("awaits_agent", True)),
                fields=["heard_at"],
                name="awaited_sessions",
            ),
        ),
        migrations.AddConstraint(
            model_name="livesession",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state", "open")),
                fields=("recorder",),
                name="one_open_session_a_recorder",
            ),
        ),
        migrations.AddConstraint(
            model_name="storedframe",
            constraint=models.UniqueConstraint(
                fields=("session", "sequence"), name="frame_stored_once"
            ),
        ),
    ]
