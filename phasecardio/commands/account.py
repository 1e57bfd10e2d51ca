"""Help a user whom no administrator can: the only administrator, for one. It is audited."""

import argparse
import sys

from django.conf import settings

from phasecardio import database
from phasecardio.address import DEFAULT_HOST, last_local_url
from phasecardio.project import open_project
from webapp.operations.backup import schema


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="phasecardio account", description=__doc__)
    actions = parser.add_subparsers(dest="action", required=True)
    actions.add_parser("list", help="list the staff's accounts")
    reset = actions.add_parser("reset", help="end the password, and print a link for a new one")
    clear = actions.add_parser("clear-second-factor", help="remove a second factor that is lost")
    for action in (reset, clear):
        action.add_argument("name", help="the user name")
    reset.add_argument("--port", type=int, help="for the link; default: the server's last")
    options = parser.parse_args(arguments)
    open_project()
    with database.opened():
        schema.require_current()
        print(_list_accounts() if options.action == "list" else _recover_access(options))
    return 0


def _list_accounts() -> str:
    # Models can be imported only now.
    from webapp.people.accounts import sign_in_policy
    from webapp.people.accounts.models import STAFF_ROLES, User

    lines = []
    for user in User.objects.filter(memberships__role__in=STAFF_ROLES).distinct():
        facts = sorted(set(user.memberships.values_list("role", flat=True)))
        facts += ["second factor"] * sign_in_policy.has_factor(user)
        facts += ["deactivated"] * (not user.is_active)
        lines.append(f"{user.username:<20} {', '.join(facts)}")
    return "\n".join(sorted(lines)) or "There is no account yet."


def _recover_access(options: argparse.Namespace) -> str:
    from webapp.people.accounts import services, sign_in_policy
    from webapp.people.accounts.factor import services as factors
    from webapp.people.accounts.models import User
    from webapp.people.audit.models import Action

    name = options.name
    if (user := User.objects.filter(username=User.normalize_username(name)).first()) is None:
        sys.exit(f"There is no user {name!r}. `phasecardio account list` shows the names.")
    if options.action == "clear-second-factor":
        if not sign_in_policy.has_factor(user):
            sys.exit(f"{name} has no second factor.")
        factors.remove(user, user, Action.CLEARED_FACTOR_BY_COMMAND)
        return f"The second factor of {name} was cleared, and every sign-in ended."
    if not user.is_active:
        sys.exit(f"{name} is deactivated. An administrator must reactivate the user first.")
    path = services.reset_access(user, user, Action.RESET_BY_COMMAND)
    local_url = f"http://{DEFAULT_HOST}:{options.port}" if options.port else last_local_url()
    server = settings.PUBLIC_URL or local_url
    lines = [f"{name} chooses a new password with this one-time link:", f"  {server}{path}"]
    if sign_in_policy.has_factor(user):
        lines.append("The second factor stays, and is asked for after it.")
    return "\n".join(lines)
