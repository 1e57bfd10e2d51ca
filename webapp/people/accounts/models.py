import uuid
from zoneinfo import ZoneInfo

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class SecondFactorRule(models.TextChoices):
    OPTIONAL = "optional", _("Optional")
    STAFF = "staff", _("Required of staff")
    EVERYONE = "everyone", _("Required of staff and patients")


class Policy(models.TextChoices):
    """How much β_T weighs in a verdict. The values are those of `analysis.Options.policy`."""

    EVIDENCE = "evidence", _("By the evidence")
    PAPERS = "papers", _("As in the papers")


# The longest that NIST SP 800-63B (revision 3) allows at its second assurance level.
DEFAULT_IDLE_MINUTES = 30


class Site(models.Model):
    """A clinic or a depot. Every patient belongs to one, and roles are held in one."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    name = models.CharField(max_length=120)
    time_zone = models.CharField(max_length=64, default="UTC")
    second_factor = models.CharField(
        max_length=16, choices=SecondFactorRule, default=SecondFactorRule.OPTIONAL
    )
    idle_minutes = models.PositiveSmallIntegerField(default=DEFAULT_IDLE_MINUTES)
    allows_wall_board = models.BooleanField(default=False)
    policy = models.CharField(max_length=16, choices=Policy, default=Policy.EVIDENCE)

    SITE_PATH = "pk"

    class Meta:
        ordering = ("name",)

    def __str__(self) -> str:
        return self.name

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)


class User(AbstractBaseUser):
    username = models.CharField(_("user name"), max_length=150, unique=True)
    full_name = models.CharField(_("your name"), max_length=150)
    is_active = models.BooleanField(default=True)
    # Reset links go here, so an address moves here only once its owner has confirmed it.
    email = models.EmailField(blank=True)
    unconfirmed_email = models.EmailField(blank=True)
    # Of the latest link that was handed over: when, by whom, and the user's sites at that time.
    link_issued_at = models.DateTimeField(null=True)
    link_issued_by = models.ForeignKey("self", models.SET_NULL, null=True, related_name="+")
    link_sites = models.JSONField(default=list)
    # It never signs in. It holds roles until its link adds them to an account of another site.
    is_placeholder = models.BooleanField(default=False)

    objects = BaseUserManager["User"]()

    USERNAME_FIELD = "username"

    def __str__(self) -> str:
        return self.full_name or self.username

    @property
    def group(self) -> str:
        """The channel group of the user's sockets."""
        return f"user.{self.pk}"


class Role(models.TextChoices):
    CLINICIAN = "clinician", _("Clinician")
    SCREENER = "screener", _("Screener")
    SUPERVISOR = "supervisor", _("Supervisor")
    ADMINISTRATOR = "administrator", _("Administrator")
    PATIENT = "patient", _("Patient")


STAFF_ROLES = tuple(role for role in Role if role != Role.PATIENT)


class Membership(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    site = models.ForeignKey(Site, models.CASCADE, related_name="memberships")
    role = models.CharField(max_length=16, choices=Role)

    SITE_PATH = "site"

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("user", "site", "role"), name="role_held_once"),
        )

    def __str__(self) -> str:
        return f"{self.get_role_display()}, {self.site}"


class SignIn(models.Model):
    """One browser that is signed in. A session with no such row opens nothing."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    user = models.ForeignKey(User, models.CASCADE, related_name="sign_ins")
    session_key = models.CharField(max_length=40, unique=True)
    browser = models.CharField(max_length=40, blank=True)
    address = models.CharField(max_length=64, blank=True)
    started_at = models.DateTimeField(default=timezone.now)
    active_at = models.DateTimeField(default=timezone.now)
    password_given_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField()
    # It opens the board and nothing else, and is never idle.
    is_wall_board = models.BooleanField(default=False)

    class Meta:
        ordering = ("-active_at",)

    def __str__(self) -> str:
        return f"{self.browser} {self.address}"

    @property
    def left_s(self) -> float:
        return (self.expires_at - timezone.now()).total_seconds()


class RecoveryCode(models.Model):
    """Stands in for the second factor, once. Using it deletes the row."""

    user = models.ForeignKey(User, models.CASCADE, related_name="recovery_codes")
    sha256 = models.CharField(max_length=64)

    def __str__(self) -> str:
        return str(self.user_id)


class UsedForm(models.Model):
    """The random number of a form that has made a secret. See shown_once.py."""

    id = models.UUIDField(primary_key=True)
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return str(self.id)


class MailRequest(models.Model):
    """Someone asked for an e-mail. Rows are kept for an hour, to throttle by."""

    at = models.DateTimeField(default=timezone.now)
    recipient_hash = models.CharField(max_length=64)
    address = models.CharField(max_length=64)

    def __str__(self) -> str:
        return f"{self.at:%H:%M} {self.address}"
