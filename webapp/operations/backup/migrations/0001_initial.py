import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Backup",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("finished_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("size_bytes", models.PositiveBigIntegerField()),
                ("faulty_files", models.PositiveIntegerField(default=0)),
            ],
            options={
                "ordering": ("-finished_at",),
            },
        ),
    ]
