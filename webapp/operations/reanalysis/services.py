from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from analysis import ALGORITHM_VERSION
from webapp.core.errors import RefusedError
from webapp.operations.reanalysis import tasks
from webapp.operations.reanalysis.models import Step
from webapp.operations.reanalysis.outdated import outdated_recordings
from webapp.people.accounts.models import Site, User
from webapp.people.audit import log
from webapp.people.audit.models import Action


@transaction.atomic
def start(actor: User, site: Site) -> None:
    """A second click finds the run of the first."""
    site = Site.objects.select_for_update(no_key=True).get(pk=site.pk)
    if site.reanalyses.filter(ended_at=None).exists():
        return
    if not (total := outdated_recordings(site).count()):
        raise RefusedError(_("There is nothing to analyse again."))
    tasks.advance(site.reanalyses.create(total=total))
    detail = f"recordings: {total}; algorithm: {ALGORITHM_VERSION}; rule: {site.policy}"
    log.record(actor, Action.STARTED_REANALYSIS, site.pk, detail=detail)


@transaction.atomic
def stop(actor: User, site: Site) -> None:
    """The new results stay. The one that is being worked out is not stored."""
    if site.reanalyses.filter(ended_at=None).update(ended_at=timezone.now(), was_stopped=True):
        Step.objects.filter(run__site=site, state__in=Step.PENDING).delete()
        log.record(actor, Action.STOPPED_REANALYSIS, site.pk)
