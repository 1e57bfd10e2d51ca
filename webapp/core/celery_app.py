"""The Celery application. A task gives its own name, because messages outlive an upgrade."""

from celery import Celery

app = Celery("phasecardio")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
