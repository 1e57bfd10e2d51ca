import django.utils.timezone
from django.apps.registry import Apps
from django.db import migrations, models


def copy_order(apps: Apps, _editor: object) -> None:
    own = apps.get_model("recordings", "Recording").objects.filter(pk=models.OuterRef("recording"))
    copies = {name: models.Subquery(own.values(name)) for name in ("arrived_at", "place_in_batch")}
    apps.get_model("review", "Item").objects.update(**copies)


class Migration(migrations.Migration):
    dependencies = [
        ("batches", "0002_order_stored_recordings"),
        ("recordings", "0003_revision"),
        ("review", "0001_initial"),
    ]

    operations = [
        migrations.AlterModelOptions(
            name="item",
            options={
                "ordering": (
                    "urgency",
                    "recorded_at",
                    "arrived_at",
                    "place_in_batch",
                    "recording_id",
                )
            },
        ),
        migrations.RemoveIndex(
            model_name="item",
            name="review_item_urgency_9d9708_idx",
        ),
        migrations.AddField(
            model_name="item",
            name="arrived_at",
            field=models.DateTimeField(default=django.utils.timezone.now),
        ),
        migrations.AddField(
            model_name="item",
            name="place_in_batch",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddIndex(
            model_name="item",
            index=models.Index(
                fields=[
                    "urgency",
                    "recorded_at",
                    "arrived_at",
                    "place_in_batch",
                    "recording",
                    "site",
                    "condition",
                ],
                name="review_item_urgency_4d2fc0_idx",
            ),
        ),
        migrations.RunPython(copy_order, migrations.RunPython.noop),
    ]
