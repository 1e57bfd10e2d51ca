from django import forms
from django.utils.translation import gettext_lazy as _

from analysis.many_leads.selection import DEPTH_MS


class ViewForm(forms.Form):
    at = forms.IntegerField(label=_("From, s"), min_value=0, required=False)
    depth_ms = forms.IntegerField(
        label=_("Embedding depth, ms"), min_value=12, max_value=400, required=False
    )

    def chosen(self) -> tuple[int, int]:
        """Return the time and the depth, with the default for one that is absent or wrong."""
        self.is_valid()
        return self.cleaned_data.get("at") or 0, self.cleaned_data.get("depth_ms") or DEPTH_MS
