import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("recorders", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="recorder",
            name="high_pass_hz",
            field=models.FloatField(
                blank=True,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(0),
                    django.core.validators.MaxValueValidator(10.0),
                ],
                verbose_name="high-pass filter (Hz)",
            ),
        ),
    ]
