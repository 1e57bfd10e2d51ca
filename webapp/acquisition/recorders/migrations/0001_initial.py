import uuid

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("patients", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="WrongCode",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("address", models.TextField()),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
            ],
        ),
        migrations.CreateModel(
            name="Recorder",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("name", models.CharField(max_length=64, verbose_name="name")),
                (
                    "next_service_on",
                    models.DateField(blank=True, null=True, verbose_name="next service"),
                ),
                ("is_synthetic", models.BooleanField(default=False, editable=False)),
                (
                    "assigned_to",
                    models.OneToOneField(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="assigned_recorder",
                        to="patients.patient",
                    ),
                ),
                ("revoked_at", models.DateTimeField(editable=False, null=True)),
                ("retired_at", models.DateTimeField(editable=False, null=True)),
                ("token_hash", models.CharField(db_index=True, editable=False, max_length=64)),
                ("code_hash", models.CharField(db_index=True, editable=False, max_length=64)),
                ("code_expires_at", models.DateTimeField(editable=False, null=True)),
                ("connection", models.TextField(editable=False)),
                ("last_contact_at", models.DateTimeField(editable=False, null=True)),
                ("agent_version", models.TextField(editable=False)),
                ("driver", models.TextField(editable=False)),
                ("device", models.TextField(editable=False)),
                ("channels", models.JSONField(default=list, editable=False)),
                ("rate_hz", models.FloatField(editable=False, null=True)),
                ("trouble", models.TextField(editable=False)),
                (
                    "code_issued_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="recorders",
                        to="accounts.site",
                        verbose_name="site",
                    ),
                ),
            ],
            options={
                "ordering": ("name", "id"),
            },
        ),
    ]
