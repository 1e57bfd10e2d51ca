import uuid

import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Patient",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("family_name", models.CharField(max_length=100, verbose_name="family name")),
                (
                    "given_name",
                    models.CharField(blank=True, max_length=100, verbose_name="given names"),
                ),
                (
                    "birth_date",
                    models.DateField(blank=True, null=True, verbose_name="date of birth"),
                ),
                (
                    "sex",
                    models.CharField(
                        blank=True,
                        choices=[("female", "Female"), ("male", "Male"), ("other", "Other")],
                        max_length=8,
                        verbose_name="sex",
                    ),
                ),
                (
                    "identifier",
                    models.CharField(blank=True, max_length=64, verbose_name="record number"),
                ),
                ("notes", models.TextField(blank=True, max_length=4000, verbose_name="notes")),
                ("folded_name", models.TextField(editable=False)),
                ("folded_identifier", models.TextField(editable=False)),
                ("is_synthetic", models.BooleanField(default=False, editable=False)),
                ("is_archived", models.BooleanField(default=False, editable=False)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="patients",
                        to="accounts.site",
                    ),
                ),
            ],
            options={
                "ordering": ("folded_name", "id"),
                "indexes": [
                    models.Index(
                        fields=["site", "is_archived", "folded_name"],
                        name="patients_pa_site_id_3cca09_idx",
                    )
                ],
            },
        ),
    ]
