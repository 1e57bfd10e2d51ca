from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from webapp.people.accounts import sign_in_policy
from webapp.people.accounts.gate import Ability, Request, public, requires, signed_in
from webapp.people.accounts.reauthentication import PasswordForm
from webapp.people.accounts.sign_ins import services


@public
def state(request: HttpRequest) -> HttpResponse:
    """Tell `site/idle.js` how long is left. It posts when a person has touched the page."""
    if (sign_in := services.current(request)) is None:
        return JsonResponse({"user": None})
    if request.method == "POST":
        services.note_activity(sign_in)
    return JsonResponse(
        {
            "user": sign_in.user_id,
            "left_s": sign_in.left_s,
            "is_final": sign_in.expires_at >= services.latest_end(sign_in),
            "is_wall_board": sign_in.is_wall_board,
            "csrf_token": get_token(request),
        }
    )


@signed_in
def resumed(request: Request) -> HttpResponse:
    return render(request, "sign_ins/resumed.html")


@signed_in
def own(request: Request) -> HttpResponse:
    here = services.required(request)
    others = services.in_force(request.user).exclude(pk=here.pk)
    ticked = [each.pk for each in others if str(each.pk) in request.POST.getlist("end")]
    form = PasswordForm(request)
    if not form.is_valid():
        first = request.user.memberships.select_related("site").first()
        idle_minutes = int(sign_in_policy.idle_limit(request.user).total_seconds() / 60)
        context = {"form": form, "others": others, "ticked": ticked, "idle_minutes": idle_minutes}
        with timezone.override(first.site.zone if first else None):
            return render(request, "sign_ins/own.html", context)
    services.end_by_hand(request.user, request.user, others.filter(pk__in=ticked))
    messages.success(request, _("The sign-ins that you ticked have ended."))
    return redirect("sign_ins:own")


@requires(Ability.SEE_BOARD)
@require_POST
def wall_board(request: Request) -> HttpResponse:
    if sign_in_policy.allows_wall_board(request.user):
        services.make_wall_board(request)
    else:
        refusal = _("A wall board must be allowed at all your sites. Ask an administrator.")
        messages.error(request, refusal)
    filters = {name: request.POST.get(name) for name in ("site", "department")}
    return redirect(reverse("journal:board", query={k: v for k, v in filters.items() if v}))
