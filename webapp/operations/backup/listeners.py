from collections.abc import Sequence

from django.apps import apps
from django.db import connections
from django.db.migrations.executor import MigrationExecutor
from django.db.models.signals import post_migrate
from django.dispatch import receiver

from webapp.operations.backup.after_upgrade import apply_current_rules


@receiver(post_migrate, sender=apps.get_app_config("backup"))
def catch_up_after_migrating(using: str, plan: Sequence[object] = (), **_: object) -> None:
    executor = MigrationExecutor(connections[using])
    # Today's models fit only a database that has come all the way.
    if plan and not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        apply_current_rules()
