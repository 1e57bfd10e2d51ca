from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from webapp.ecg.recordings.forms import AnswersForm, FilesField
from webapp.people.accounts.models import Site


class BatchForm(AnswersForm):
    ecg = FilesField(label=_("ECG files"), advice=_("Upload it in parts."))

    def __init__(self, *args: Any, sites: QuerySet[Site]) -> None:
        super().__init__(*args)
        for name in ("rate_hz", "unit"):
            self.fields[name].help_text = _("For every file that does not state it.")
        if len(sites) > 1:
            self.fields["site"] = forms.ModelChoiceField(sites, label=_("Site"))
