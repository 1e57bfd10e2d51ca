"""The simulator. It shows nobody's data, so nothing here is audited."""

from django.http import HttpResponse, HttpResponseBadRequest, JsonResponse, QueryDict
from django.shortcuts import render
from django.template.loader import render_to_string
from django.views.decorators.http import require_GET, require_POST

from analysis import InputError
from analysis.simulator.controls import CONTROLS, DEFAULTS, GROUPS, RHYTHM_NAMES, Settings
from analysis.simulator.presets import CHANGES, command_line
from analysis.simulator.signal import as_csv, generate
from webapp.ecg.recordings.assessment import label_of, tone_of
from webapp.ecg.recordings.episodes import for_strip
from webapp.lab.simulator import services, wording
from webapp.people.accounts.gate import Ability, Request, requires


@requires(Ability.USE_SIMULATOR)
@require_GET
def page(request: Request) -> HttpResponse:
    groups = [
        (name, *wording.GROUPS[name], [(each, wording.CONTROLS[each.name]) for each in controls])
        for name, controls in GROUPS.items()
    ]
    context = {
        "groups": groups,
        "presets": wording.PRESETS,
        "rhythms": wording.RHYTHMS,
        "rhythm_choices": [wording.RHYTHMS[name] for name in RHYTHM_NAMES],
        "changes": CHANGES,
        "command": command_line(DEFAULTS),
        "report": {"calibrated": True},
    }
    return render(request, "simulator/page.html", context)


@requires(Ability.USE_SIMULATOR)
@require_POST
def run(request: Request) -> HttpResponse:
    try:
        settings = _settings(request.POST)
    except InputError as error:
        return _refusal(error)
    outcome = services.ask(request.user, settings)
    if outcome is None:
        return JsonResponse({"waiting": True})
    context = dict(outcome)
    if record := outcome.get("record"):
        # A run that release 0.1.0 left behind does not say.
        verdict = record["verdict"], record.get("urgent", False)
        context |= {"tone": tone_of(*verdict), "label": label_of(*verdict)}
        record["episodes"] = [for_strip(each) for each in record.get("episodes", ())]
        context["atypical"] = sum(cycle["atypical"] for cycle in outcome["cycles"])
        context["stretches"] = [
            each | {"label": wording.RHYTHMS[each["rhythm"].replace("_", "-")]}
            for each in outcome["truth"].get("stretches", ())
            if each["rhythm"] != "sinus"
        ]
    answer = render_to_string("simulator/_answer.html", context)
    return JsonResponse(outcome | {"answer": answer, "command": command_line(settings)})


@requires(Ability.USE_SIMULATOR)
@require_GET
def download(request: Request) -> HttpResponse:
    try:
        table = as_csv(generate(_settings(request.GET)))
    except InputError as error:
        return _refusal(error)
    headers = {"Content-Disposition": 'attachment; filename="synthetic-ecg.csv"'}
    return HttpResponse(table, content_type="text/csv", headers=headers)


def _settings(given: QueryDict) -> Settings:
    return {name: each.read(given.get(name, str(each.default))) for name, each in CONTROLS.items()}


def _refusal(error: InputError) -> HttpResponse:
    return HttpResponseBadRequest(str(error), content_type="text/plain; charset=utf-8")
