from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from webapp.core import stale_forms
from webapp.people.accounts.gate import Ability, Request, fetch, requires
from webapp.people.accounts.models import Site
from webapp.workplace.journal import services
from webapp.workplace.journal.forms import TimetableForm
from webapp.workplace.journal.shifts import Calendar


@requires(Ability.MANAGE_USERS)
def edit(request: Request, pk: UUID) -> HttpResponse:
    site = fetch(Site, request.user, Ability.MANAGE_USERS, pk)
    with stale_forms.locked(request, site):
        form = TimetableForm(request.POST or None, Calendar(site))
        stale = stale_forms.check(request, form, facts=[form.stored_shifts])
        if stale.changes or not form.is_valid():
            context = {"form": form, "site": site, "stale": stale}
            return render(request, "journal/shifts.html", context)
        services.set_shifts(request.user, site, form.starts, form.cleaned_data["lead_minutes"])
    messages.success(request, _("The shifts were saved."))
    return redirect("staff:sites")
