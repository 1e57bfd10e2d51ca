import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Erasure",
            fields=[
                ("patient_id", models.UUIDField(primary_key=True, serialize=False)),
                ("erased_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("folders", models.JSONField(default=list)),
                ("files", models.JSONField(default=list)),
                ("is_done", models.BooleanField(default=False)),
            ],
        ),
    ]
