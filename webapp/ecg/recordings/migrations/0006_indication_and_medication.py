from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("recordings", "0005_result_leads"),
    ]

    operations = [
        migrations.AddField(
            model_name="recording",
            name="indication",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="recording",
            name="medication",
            field=models.TextField(blank=True),
        ),
    ]
