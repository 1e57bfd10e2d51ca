from django.apps.registry import Apps
from django.db import migrations

from analysis.findings import stored

URGENT, ATTENTION = 10, 20


def rank_on_the_scale(apps: Apps, _editor: object) -> None:
    """Release 0.1.0 put ST depression first, and an extreme rate or QTc among the rest."""
    items = apps.get_model("review", "Item").objects
    items.filter(urgency=URGENT, recording__job__result__is_urgent=False).update(
        urgency=ATTENTION, urgent_finding=""
    )
    urgent = items.filter(recording__job__result__is_urgent=True)
    for pk, report in list(urgent.values_list("pk", "recording__job__result__report")):
        gravest = stored.findings_of(report)[0]
        items.filter(pk=pk).update(urgency=URGENT, urgent_finding=gravest.message)


class Migration(migrations.Migration):
    dependencies = [("recordings", "0004_result_is_urgent"), ("review", "0002_order_of_items")]

    operations = [
        migrations.RenameField("item", "acute_finding", "urgent_finding"),
        migrations.RunPython(rank_on_the_scale, migrations.RunPython.noop),
    ]
