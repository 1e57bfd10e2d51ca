from django.contrib.auth import signals
from django.core import checks

from webapp.people.accounts.mail.sending import check_settings
from webapp.people.accounts.sign_ins.services import start

# A signal, so that no way of signing in can leave the row out.
signals.user_logged_in.connect(start)
checks.register(check_settings, checks.Tags.security)
