"""Settings. With no environment variable set they give the embedded installation."""

from datetime import timedelta
from importlib.resources import files
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import environ
from csp.constants import NONE, SELF

from webapp.core import backends, data_folder, hosting

env = environ.Env()
PACKAGE_DIR = Path(__file__).resolve().parent
# The wheel carries the templates and static files inside the package.
PAGES_DIR = PACKAGE_DIR if (PACKAGE_DIR / "templates").is_dir() else PACKAGE_DIR.parent
DATA_DIR = data_folder.locate()

SECRET_KEY = data_folder.given_secret() or data_folder.read_secret()
DEBUG = False

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "csp",
    "django_otp",
    "django_otp.plugins.otp_totp",
    # From the lowest layer up, which is the order in which their listeners hear.
    "webapp.core",
    "webapp.people.audit",
    "webapp.people.accounts",
    "webapp.people.patients",
    "webapp.ecg.recordings",
    "webapp.ecg.studies",
    "webapp.ecg.batches",
    "webapp.acquisition.recorders",
    "webapp.acquisition.live",
    "webapp.clinical.norms",
    "webapp.clinical.review",
    "webapp.clinical.history",
    "webapp.clinical.comparison",
    "webapp.clinical.leads",
    "webapp.clinical.pulse",
    "webapp.workplace.roster",
    "webapp.workplace.screening",
    "webapp.workplace.journal",
    "webapp.home",
    "webapp.lab.simulator",
    "webapp.lab.classifier",
    "webapp.exchange.exports",
    "webapp.exchange.api",
    "webapp.operations.backup",
    "webapp.operations.reanalysis",
    "webapp.operations.status",
    "webapp.operations.privacy",
    "webapp.operations.examples",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "webapp.people.accounts.sign_ins.middleware.SignInMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "webapp.people.accounts.gate.GateMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "webapp.urls"
ASGI_APPLICATION = "webapp.asgi.application"

# Address, TLS and cookies

PUBLIC_URL = hosting.read_public_url()
TRUSTED_PROXIES = hosting.read_proxies()
ALLOWED_HOSTS = hosting.allowed_hosts(PUBLIC_URL)
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL] if PUBLIC_URL else []
_HAS_TLS = PUBLIC_URL.startswith("https:")
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = _HAS_TLS
SECURE_SSL_HOST = PUBLIC_URL.partition("://")[2] or None
# A monitor asks each process directly.
SECURE_REDIRECT_EXEMPT = [r"^health/"]
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if _HAS_TLS else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = _HAS_TLS
# Cookies are shared between the ports of a host, so Django's default names would collide.
# A browser lets no other host of the domain set a cookie whose name begins with __Host-.
_COOKIE_PREFIX = "__Host-phasecardio" if _HAS_TLS else "phasecardio"
SESSION_COOKIE_NAME = f"{_COOKIE_PREFIX}_session"
CSRF_COOKIE_NAME = f"{_COOKIE_PREFIX}_csrf"
CSRF_COOKIE_HTTPONLY = True
WHITENOISE_ALLOW_ALL_ORIGINS = False

# Database, queue and files

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
DATABASES: dict[str, Any]
if backends.read_database_url():
    DATABASES = {"default": env.db("DATABASE_URL")}
    # A server that does not answer would hold each request for minutes.
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 10)
else:
    DATABASES = {
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": DATA_DIR / data_folder.DATABASE_FILE,
            "OPTIONS": {
                # FULL: a commit that a user was told about survives a power cut.
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
                "transaction_mode": "IMMEDIATE",
                "timeout": 30,
            },
        }
    }

CHANNEL_LAYERS: dict[str, Any]
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any]
if REDIS_URL := backends.read_redis_url():
    # Installations that share a Redis would otherwise take each other's jobs and messages.
    REDIS_PREFIX = env.str("PHASECARDIO_REDIS_PREFIX", default="phasecardio") + ":"
    CELERY_BROKER_URL = REDIS_URL
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "global_keyprefix": REDIS_PREFIX,
        # A request must not wait long for a Redis that is down or hangs.
        "socket_timeout": 2,
        "socket_connect_timeout": 2,
        "max_retries": 0,
    }
    CELERY_WORKER_PREFETCH_MULTIPLIER = 1
    CHANNEL_LAYERS = {
        "default": {
            "BACKEND": "webapp.acquisition.live.redis_layer.RedisLayer",
            "CONFIG": {"hosts": [REDIS_URL], "prefix": REDIS_PREFIX},
        }
    }
else:
    CELERY_BROKER_URL = "filesystem://localhost//"
    CELERY_BROKER_TRANSPORT = "webapp.core.broker:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "data_folder_in": str(DATA_DIR / "queue"),
        "data_folder_out": str(DATA_DIR / "queue"),
        "control_folder": str(DATA_DIR / "queue"),
        "polling_interval": 0.05,
    }
    # At a prefetch limit, a worker on a polled transport stalls for two seconds at a time.
    CELERY_WORKER_PREFETCH_MULTIPLIER = 0
    CHANNEL_LAYERS = {"default": {"BACKEND": "webapp.acquisition.live.layer.LocalLayer"}}
# Running work is heard from twice a second, so this much silence means a dead worker.
SILENCE_S = env.float("PHASECARDIO_SILENCE_S", default=30)
# Once, for a connection that went stale. The sweep sends what this fails to.
CELERY_TASK_PUBLISH_RETRY_POLICY = {"max_retries": 1, "interval_start": 0, "interval_step": 0}
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
# A task is long work unless it is routed here, so that a new one cannot delay a screening.
CELERY_TASK_DEFAULT_QUEUE = "long"
CELERY_TASK_ROUTES = (
    {
        "webapp.simulator.tasks.simulate": "short",
        "webapp.examples.tasks.decide_screenings": "short",
    },
    "webapp.ecg.recordings.tasks.route",
)
# Celery would connect to the database anew for each task.
CELERY_DB_REUSE_MAX = 1000
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
# A first start compiles the kernels before the process reports that it is alive.
CELERY_WORKER_PROC_ALIVE_TIMEOUT = 300

STORAGES = {
    "default": backends.read_storage(),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
MEDIA_ROOT = DATA_DIR / "files"
SCRATCH_DIR = DATA_DIR / "scratch"
# A day of twelve leads at 250 Hz and 16 bits is about half of this.
LARGEST_UPLOAD_MB = 1000
FILE_UPLOAD_PERMISSIONS = 0o600
FILE_UPLOAD_DIRECTORY_PERMISSIONS = 0o700

# Sign-in

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
_VALIDATION = "django.contrib.auth.password_validation"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"{_VALIDATION}.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": f"{_VALIDATION}.CommonPasswordValidator"},
    {"NAME": f"{_VALIDATION}.UserAttributeSimilarityValidator"},
    {"NAME": "webapp.people.accounts.passwords.ContextValidator"},
]
PASSWORD_HASHERS = [
    "webapp.people.accounts.passwords.Hasher",
    "django.contrib.auth.hashers.PBKDF2PasswordHasher",
]
LOGIN_URL = "accounts:sign_in"
# However busy its user is, a sign-in ends after this.
SESSION_COOKIE_AGE = 12 * 3600
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"

AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
# A whole clinic may share one address, so one person's slips must not lock out the rest.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "accounts/locked.html"
AXES_ENABLE_ADMIN = False
# The audit log has the sign-ins. This one would keep every network address for ever.
AXES_DISABLE_ACCESS_LOG = True

OTP_TOTP_ISSUER = "Phasecardio"
# Phones keep good time, and a learnt drift would let the accepted codes creep away from it.
OTP_TOTP_SYNC = False

# E-mail

if EMAIL_URL := env.str("EMAIL_URL", default=""):
    vars().update(env.email_url_config(EMAIL_URL))
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.str(
    "PHASECARDIO_EMAIL_FROM", default=f"Phasecardio <phasecardio@{urlsplit(PUBLIC_URL).hostname}>"
)

# Pages

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [NONE],
        "script-src": [SELF],
        "style-src": [SELF],
        "img-src": [SELF],
        "connect-src": [SELF],
        "form-action": [SELF],
        "base-uri": [NONE],
        "frame-ancestors": [NONE],
    }
}
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [PAGES_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.i18n", "django.templatetags.static"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "webapp.people.accounts.gate.abilities_context",
                "webapp.people.accounts.sign_ins.middleware.sign_in_context",
            ],
        },
    }
]
FORM_RENDERER = "webapp.core.rendering.FormRenderer"
STATIC_URL = "/static/"
STATICFILES_DIRS = [PAGES_DIR / "static", ("plotly", str(files("plotly") / "package_data"))]
# Served from the installed packages, with no collecting step. Browsers revalidate every
# file, so that an upgrade never mixes old scripts with new pages.
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 0

LANGUAGE_CODE = "en-gb"
TIME_ZONE = "UTC"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"discreet": {"()": "webapp.core.logs.Formatter"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "discreet"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"level": "ERROR"},
        # Its warnings quote what was typed as a user name, which is at times a password.
        "axes": {"level": "ERROR"},
    },
}
