from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class CoreConfig(AppConfig):
    name = "webapp.core"

    def ready(self) -> None:
        """Connect each app's `listeners`. They hear in the order of INSTALLED_APPS."""
        autodiscover_modules("listeners")
