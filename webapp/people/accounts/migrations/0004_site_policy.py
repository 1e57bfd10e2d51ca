from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_find_waiting_links"),
    ]

    operations = [
        migrations.AddField(
            model_name="site",
            name="policy",
            field=models.CharField(
                choices=[("evidence", "By the evidence"), ("papers", "As in the papers")],
                default="evidence",
                max_length=16,
            ),
        ),
    ]
