"""The two queues. Each has workers of its own, so that long work never delays short."""

from django.db import models
from django.utils.translation import gettext_lazy as _


class Queue(models.TextChoices):
    SHORT = "short", _("Short work")
    LONG = "long", _("Long work")
