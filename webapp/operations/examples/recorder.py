"""The examples' simulated recorder. `simulator.py` is its agent."""

from uuid import UUID

from django.db.models import QuerySet

from webapp.acquisition.recorders import services, tokens
from webapp.acquisition.recorders.models import Recorder
from webapp.people.accounts.models import Site, User
from webapp.people.audit import log
from webapp.people.audit.models import Action


def simulated() -> set[UUID]:
    return set(Recorder.objects.filter(is_synthetic=True).values_list("pk", flat=True))


def add(actor: User, site: Site) -> None:
    recorder = Recorder(site=site, name="Simulated recorder", is_synthetic=True)
    services.add(actor, recorder)
    # Nobody holds this token. It makes the recorder count as paired until its agent starts.
    tokens.issue(recorder)


def remove(actor: User, sites: QuerySet[Site]) -> None:
    for recorder in Recorder.objects.filter(site__in=sites, is_synthetic=True):
        tokens.withdraw(recorder)
        log.record(actor, Action.REMOVED_RECORDER, recorder.site_id)
        recorder.delete()
