from collections.abc import Callable
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from webapp.clinical.review import services, session_state
from webapp.clinical.review.forms import SignForm
from webapp.clinical.review.models import Item
from webapp.clinical.review.worklist import Worklist
from webapp.core.errors import RefusedError
from webapp.ecg.recordings.models import Recording
from webapp.people.accounts.gate import Ability, Request, fetch, requires
from webapp.people.accounts.models import User


@requires(Ability.CHANGE_CLINICAL)
@require_POST
def sign(request: Request, pk: UUID) -> HttpResponse:
    done, refused = _("Signed for {}."), _("Nothing was signed. %s")
    return _conclude(request, pk, services.sign, done, refused)


@requires(Ability.CHANGE_CLINICAL)
@require_POST
def dismiss(request: Request, pk: UUID) -> HttpResponse:
    done, refused = _("The failed analysis for {} was set aside."), _("Nothing was set aside. %s")
    return _conclude(request, pk, services.dismiss, done, refused)


def _conclude(
    request: Request,
    pk: UUID,
    service: Callable[[User, UUID, str, str], None],
    done: str,
    refused: str,
) -> HttpResponse:
    recording = fetch(Recording, request.user, Ability.CHANGE_CLINICAL, pk)
    place = Item.objects.filter(pk=pk).first()
    form = SignForm(request.POST)
    try:
        if not form.is_valid():
            raise RefusedError(next(iter(form.errors.values()))[0])
        service(request.user, pk, form.cleaned_data["text"], form.cleaned_data["seen"])
    except RefusedError as error:
        session_state.keep_text(request, pk, request.POST.get("text", "").strip())
        messages.error(request, refused % error)
        return redirect(recording)
    session_state.forget_text(request, pk)
    # The next page is someone else's, so the message names this person and leads back.
    person = format_html('<a href="{}">{}</a>', recording.get_absolute_url(), recording.patient)
    messages.success(request, format_html(done, person))
    if "next" not in request.POST:
        return redirect(recording)
    filters = session_state.filters(request)
    following = Worklist(request.user, filters).after(place, form.cleaned_data["opened_at"])
    return redirect(following.recording if following else reverse("review:worklist", query=filters))
