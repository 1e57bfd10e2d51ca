from uuid import UUID

from django.contrib import messages
from django.db.models import QuerySet
from django.db.models.functions import Lower
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from webapp.acquisition.recorders import pairing, services
from webapp.acquisition.recorders.forms import MoveForm, PairingForm, RecorderForm
from webapp.acquisition.recorders.kinds import KINDS
from webapp.acquisition.recorders.models import Recorder
from webapp.acquisition.recorders.performance import PERIOD, with_performance
from webapp.core import stale_forms
from webapp.core.hosting import public_link
from webapp.people.accounts import shown_once
from webapp.people.accounts.gate import Ability, Request, permitted, requires
from webapp.people.accounts.models import Site


@requires(Ability.MANAGE_RECORDERS)
def recorder_list(request: Request) -> HttpResponse:
    recorders = _recorders(request).order_by("site__name", Lower("name"))
    context = {
        "recorders": with_performance(recorders.filter(retired_at=None)),
        "retired": recorders.exclude(retired_at=None),
        "days": PERIOD.days,
    }
    is_fragment = "X-Fragment" in request.headers
    return render(request, f"recorders/{'_table' if is_fragment else 'list'}.html", context)


@requires(Ability.MANAGE_RECORDERS)
def create(request: Request) -> HttpResponse:
    form = RecorderForm(request.POST or None, sites=_sites(request))
    if not form.is_valid():
        return render(request, "recorders/form.html", {"form": form})
    services.add(request.user, form.instance)
    return redirect(form.instance)


@requires(Ability.MANAGE_RECORDERS)
def detail(request: Request, pk: UUID) -> HttpResponse:
    recorder = get_object_or_404(with_performance(_recorders(request)), pk=pk)
    context = {"recorder": recorder, "days": PERIOD.days}
    if "X-Fragment" in request.headers:
        return render(request, "recorders/_facts.html", context)
    context["pairing"] = PairingForm(initial={"driver": recorder.driver})
    context["move"] = MoveForm(None, recorder, _sites(request))
    context["stale"] = stale_forms.check(request)
    return render(request, "recorders/detail.html", context)


@requires(Ability.MANAGE_RECORDERS)
def edit(request: Request, pk: UUID) -> HttpResponse:
    recorder = _real(request, pk)
    with stale_forms.locked(request, recorder):
        if recorder.retired_at:
            return _refuse_retired(request, recorder)
        form = RecorderForm(request.POST or None, instance=recorder, sites=_sites(request))
        stale = stale_forms.check(request, form)
        if stale.changes or not form.is_valid():
            context = {"form": form, "recorder": recorder, "stale": stale}
            return render(request, "recorders/form.html", context)
        services.change(request.user, recorder, form.changed_data)
    return redirect(recorder)


@requires(Ability.MANAGE_RECORDERS)
@require_POST
@shown_once.guard("recorders:detail")
def issue_code(request: Request, pk: UUID) -> HttpResponse:
    recorder = _changeable(request, pk)
    form = PairingForm(request.POST)
    if not form.is_valid():
        messages.error(request, _("Choose a device from the list."))
        return redirect(recorder)
    driver, server = form.cleaned_data["driver"], public_link(request, "/").rstrip("/")
    code, kind = pairing.issue_code(request.user, recorder), KINDS[driver]
    context = {
        "recorder": with_performance(_recorders(request)).get(pk=pk),
        "command": f"phasecardio agent pair {server} {code} --driver {driver} {kind.option}",
        "advice": kind.advice,
        "days": PERIOD.days,
    }
    return shown_once.render(request, "recorders/code.html", context)


@requires(Ability.MANAGE_RECORDERS)
@require_POST
def move(request: Request, pk: UUID) -> HttpResponse:
    recorder = _real(request, pk)
    with stale_forms.locked(request, recorder):
        if recorder.retired_at:
            return _refuse_retired(request, recorder)
        form = MoveForm(request.POST, recorder, _sites(request))
        if not form.is_valid():
            messages.error(request, str(form.errors["to"][0]))
            return redirect(recorder)
        moved = services.move(request.user, recorder, form.cleaned_data["to"])
    messages.success(request, _("The recorder was moved. Pair it at its new site."))
    return redirect(moved)


@requires(Ability.MANAGE_RECORDERS)
@require_POST
def revoke(request: Request, pk: UUID) -> HttpResponse:
    services.revoke(request.user, _changeable(request, pk))
    return redirect("recorders:detail", pk)


@requires(Ability.MANAGE_RECORDERS)
@require_POST
def retire(request: Request, pk: UUID) -> HttpResponse:
    services.retire(request.user, _changeable(request, pk))
    return redirect("recorders:detail", pk)


def _recorders(request: Request) -> QuerySet[Recorder]:
    return permitted(Recorder, request.user, Ability.MANAGE_RECORDERS).select_related("site")


def _real(request: Request, pk: UUID, **wanted: None) -> Recorder:
    """Not a simulated recorder: a real device paired as it would be deleted with the examples."""
    return get_object_or_404(_recorders(request), pk=pk, is_synthetic=False, **wanted)


def _changeable(request: Request, pk: UUID) -> Recorder:
    return _real(request, pk, retired_at=None)


def _refuse_retired(request: Request, recorder: Recorder) -> HttpResponse:
    if not stale_forms.is_from_a_page(request):
        raise Http404
    text = _("Not saved: this recorder was moved or retired after you opened the page.")
    messages.error(request, text)
    return redirect(recorder)


def _sites(request: Request) -> QuerySet[Site]:
    return permitted(Site, request.user, Ability.MANAGE_RECORDERS)
