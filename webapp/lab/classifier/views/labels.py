from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_POST

from webapp.core import spreadsheets, stale_forms
from webapp.core.errors import RefusedError
from webapp.ecg.recordings.models import Recording
from webapp.lab.classifier import examples, label_file, services
from webapp.lab.classifier.forms import LabelForm
from webapp.people.accounts.gate import Ability, Request, fetch, requires
from webapp.people.accounts.models import Site
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.workplace.roster.reading import limits

PAGE_ROWS = 50


@require_GET
@requires(Ability.SEE_CLINICAL)
def listing(request: Request, pk: UUID) -> HttpResponse:
    site = fetch(Site, request.user, Ability.SEE_CLINICAL, pk)
    log.record_viewing(request.user, Action.LISTED_LABELS, site.pk)
    reasons = examples.left_out(site, examples.gather(site))
    only_left_out = request.GET.get("only") == "left-out"
    listed = (
        Recording.objects.filter(pk__in=reasons) if only_left_out else examples.candidates(site)
    )
    page = Paginator(_with_details(listed), PAGE_ROWS).get_page(request.GET.get("page"))
    context = {
        "site": site,
        "page": page,
        "rows": [(recording, reasons.get(recording.pk)) for recording in page],
        "only_left_out": only_left_out,
    }
    return render(request, "classifier/labels.html", context)


@require_GET
@requires(Ability.SEE_CLINICAL)
def export(request: Request, pk: UUID) -> HttpResponse:
    """The list to fill in. Its headings are those that the import knows in every language."""
    site = fetch(Site, request.user, Ability.SEE_CLINICAL, pk)
    log.record(request.user, Action.EXPORTED_LABELS, site.pk)
    rows = [
        (
            str(each.pk),
            str(each.patient),
            each.recorded_at.astimezone(site.zone),
            each.originals.all()[0].name,
            each.class_label.name if hasattr(each, "class_label") else "",
        )
        for each in _with_details(examples.candidates(site))
    ]
    columns = [("recording", 36), (_("patient"), 30), (_("time"), 16), ("file", 20), ("class", 20)]
    return spreadsheets.download(spreadsheets.Sheet(_("Labels"), columns, rows), "labels", "csv")


@requires(Ability.CHANGE_CLINICAL)
def import_file(request: Request, pk: UUID) -> HttpResponse:
    site = fetch(Site, request.user, Ability.CHANGE_CLINICAL, pk)
    context: dict[str, object] = {"site": site}
    if request.method == "POST":
        try:
            if "file" not in request.FILES:
                raise limits.FileError(_("Choose a file."))
            cells = label_file.read(request.FILES.getlist("file")[0])
            rows = label_file.import_labels(request.user, site, cells)
            context["rows"] = sorted(rows, key=lambda row: row.is_taken)
            context["taken"] = sum(row.is_taken for row in rows)
        except limits.FileError as error:
            context["error"] = error
    return render(request, "classifier/import.html", context)


@require_POST
@requires(Ability.CHANGE_CLINICAL)
def label(request: Request, pk: UUID) -> HttpResponse:
    recording = fetch(Recording, request.user, Ability.CHANGE_CLINICAL, pk)
    if recording.patient.is_synthetic:
        raise Http404
    with stale_forms.locked(request, recording):
        form = LabelForm(recording, request.POST)
        stale = stale_forms.check(request, form)
        if not stale.changes and form.is_valid():
            try:
                name = services.set_label(request.user, recording, form.cleaned_data["name"])
            except RefusedError as refusal:
                form.add_error("name", str(refusal))
            else:
                said = _("Labelled “%s”.") % name if name else _("It has no label now.")
                messages.success(request, said)
                return redirect("pulse:page", recording.pk)
    patient = recording.patient
    log.record_viewing(request.user, Action.VIEWED_RECORDING, patient.site_id, patient.pk, pk)
    names = services.class_names(patient.site)
    context = {"recording": recording, "form": form, "stale": stale, "names": names}
    return render(request, "classifier/label.html", context)


def _with_details(recordings: QuerySet[Recording]) -> QuerySet[Recording]:
    return recordings.select_related("patient", "class_label").prefetch_related("originals")
