"""Release 0.1.0 kept no record of a link but its entries in the audit log, one for each site."""

from datetime import timedelta
from typing import Any

from django.db import migrations

ISSUED = ("invited_user", "reset_access", "reset_by_command")
ENDED = "deactivated_user"
# The entries of one link were written in one transaction.
TOGETHER = timedelta(seconds=10)


def find_links(apps: Any, schema_editor: Any) -> None:
    database = schema_editor.connection.alias
    users = apps.get_model("accounts", "User").objects.using(database)
    log = apps.get_model("audit", "Entry").objects.using(database)
    entries = list(log.filter(action__in=(*ISSUED, ENDED)).order_by("-id"))
    for user in users.filter(password__startswith="!"):
        own = [entry for entry in entries if entry.detail == user.username]
        if not own or own[0].action == ENDED:
            continue
        last = own[0]
        same = [e for e in own if e.action == last.action and last.at - e.at < TOGETHER]
        user.link_issued_at, user.link_issued_by_id = last.at, last.actor_id
        user.link_sites = sorted({str(entry.site_id) for entry in same})
        user.save()


class Migration(migrations.Migration):
    dependencies = [("accounts", "0002_links_and_used_forms"), ("audit", "0001_initial")]

    operations = [migrations.RunPython(find_links, migrations.RunPython.noop)]
