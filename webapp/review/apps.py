from collections.abc import Sequence

from django.apps import AppConfig
from django.db import connections
from django.db.migrations.executor import MigrationExecutor
from django.db.models.signals import post_migrate
from django.utils.module_loading import import_string


class ReviewConfig(AppConfig):
    name = "webapp.review"

    def ready(self) -> None:
        post_migrate.connect(_after_migrating, sender=self)


def _after_migrating(using: str, plan: Sequence[object] = (), **_: object) -> None:
    executor = MigrationExecutor(connections[using])
    # Today's models fit only a database that has come all the way.
    if plan and not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        # By name: this module is loaded before any model can be.
        import_string("webapp.review.upgrade.catch_up")()
