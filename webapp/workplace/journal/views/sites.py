from django.http import Http404

from webapp.people.accounts.gate import Ability, Request, permitted
from webapp.people.accounts.models import Site


def chosen_site(request: Request) -> tuple[Site, list[Site]]:
    """Return the site that the address names, or else the first, and all that could be chosen."""
    sites = list(permitted(Site, request.user, Ability.SEE_BOARD))
    asked = request.GET.get("site")
    for site in sites:
        if not asked or asked == str(site.pk):
            return site, sites
    raise Http404
