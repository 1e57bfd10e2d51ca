from django.core import checks

from webapp.operations.status.checks import check_sharing

checks.register(check_sharing, "sharing", deploy=True)
