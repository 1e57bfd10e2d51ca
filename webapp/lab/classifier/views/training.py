from operator import attrgetter
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_POST

from webapp.core import stale_forms
from webapp.core.errors import RefusedError
from webapp.lab.classifier import examples, services
from webapp.lab.classifier.models import Classifier
from webapp.people.accounts.gate import Ability, Request, fetch, permitted, requires
from webapp.people.accounts.models import Site
from webapp.people.audit import log
from webapp.people.audit.models import Action

CHARTED = ("classes", "curves")


@require_GET
@requires(Ability.SEE_CLINICAL)
def overview(request: Request, pk: UUID | None = None) -> HttpResponse:
    sites = permitted(Site, request.user, Ability.SEE_CLINICAL)
    site = fetch(Site, request.user, Ability.SEE_CLINICAL, pk) if pk else sites[0]
    chosen = examples.gather(site)
    classes = examples.tallies(chosen)
    kept = site.classifiers.select_related("study").defer("study__parameters")
    models = [*kept, *site.removed_models.all()]
    context = {
        "site": site,
        "sites": sites,
        "classes": classes,
        "shortfall": examples.shortfall(classes),
        "left_out": len(examples.left_out(site, chosen)),
        "models": sorted(models, key=attrgetter("version"), reverse=True),
    }
    return render(request, "classifier/overview.html", context)


@require_POST
@requires(Ability.CHANGE_CLINICAL)
def train(request: Request, pk: UUID) -> HttpResponse:
    site = fetch(Site, request.user, Ability.CHANGE_CLINICAL, pk)
    try:
        return redirect(services.start_training(request.user, site))
    except RefusedError:
        # The overview says what is lacking.
        return redirect("classifier:site", site.pk)


@require_GET
@requires(Ability.SEE_CLINICAL)
def detail(request: Request, pk: UUID) -> HttpResponse:
    model = fetch(Classifier, request.user, Ability.SEE_CLINICAL, pk)
    return _page(request, model, _check(request, model))


@require_POST
@requires(Ability.CHANGE_CLINICAL)
def switch(request: Request, pk: UUID) -> HttpResponse:
    model = fetch(Classifier, request.user, Ability.CHANGE_CLINICAL, pk)
    is_on = request.POST.get("to") == "on"
    with stale_forms.locked(request, model.site):
        stale = _check(request, model)
        # Only switching on replaces a choice that someone else may have made.
        if is_on and stale.changes and not model.is_on:
            return _page(request, model, stale)
        try:
            services.switch(request.user, model, is_on)
        except RefusedError as refusal:
            messages.error(request, str(refusal))
    return redirect(model)


def _check(request: Request, model: Classifier) -> stale_forms.Check:
    in_use = model.site.classifiers.filter(is_on=True).first()
    text = _("Version %d") % in_use.version if in_use else ""
    return stale_forms.check(request, facts=[stale_forms.Fact("on", _("Model in use"), text)])


def _page(request: Request, model: Classifier, stale: stale_forms.Check) -> HttpResponse:
    log.record_viewing(request.user, Action.VIEWED_MODEL, model.site_id)
    context = {"model": model, "study": model.study, "site": model.site, "stale": stale}
    if summary := model.study.summary:
        context["summary"] = summary
        context["chart"] = {key: summary[key] for key in CHARTED}
        context["matrix"] = zip(summary["classes"], summary["confusion"], strict=True)
    return render(request, "classifier/model.html", context)
