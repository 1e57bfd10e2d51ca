import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = (("recordings", "0001_initial"),)

    operations = (
        migrations.AlterModelOptions(
            name="recording",
            options={"ordering": ("-recorded_at", "-arrived_at", "-place_in_batch", "-id")},
        ),
        migrations.AddField(
            model_name="recording",
            name="arrived_at",
            field=models.DateTimeField(default=django.utils.timezone.now),
        ),
        migrations.AddField(
            model_name="recording",
            name="place_in_batch",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="recording",
            name="withdrawn_at",
            field=models.DateTimeField(null=True),
        ),
    )
