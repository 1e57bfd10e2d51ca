"""What the sites ask of a sign-in. One sign-in opens all a user's sites, so the strictest wins."""

from datetime import timedelta

from django.db.models import Min, Q
from django_otp.plugins.otp_totp.models import TOTPDevice

from webapp.people.accounts.models import DEFAULT_IDLE_MINUTES, STAFF_ROLES, SecondFactorRule, User


def has_factor(user: User) -> bool:
    return bool(TOTPDevice.objects.filter(user=user).exists())


def requires_factor(user: User) -> bool:
    of_staff = Q(site__second_factor=SecondFactorRule.STAFF, role__in=STAFF_ROLES)
    of_everyone = Q(site__second_factor=SecondFactorRule.EVERYONE)
    return user.memberships.filter(of_staff | of_everyone).exists()


def lacks_required_factor(user: User) -> bool:
    return requires_factor(user) and not has_factor(user)


def idle_limit(user: User) -> timedelta:
    shortest = user.memberships.aggregate(minutes=Min("site__idle_minutes"))["minutes"]
    return timedelta(minutes=shortest or DEFAULT_IDLE_MINUTES)


def allows_wall_board(user: User) -> bool:
    return not user.memberships.filter(site__allows_wall_board=False).exists()
