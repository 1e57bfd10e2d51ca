from typing import Any

from django import template
from django.urls import reverse
from django.utils import timezone

from webapp.clinical.review import draft, services, session_state
from webapp.clinical.review.models import Signature
from webapp.ecg.recordings.models import Recording

register = template.Library()


@register.filter
def words_for(signature: Signature, recording: Recording) -> str:
    return signature.words_for(recording)


@register.inclusion_tag("review/_panel.html", takes_context=True)
def review_panel(context: template.RequestContext, recording: Recording) -> dict[str, Any]:
    report, result = services.report_of(recording), recording.result
    is_waiting = hasattr(recording, "worklist_item")
    drafted = draft.conclusion(recording, result) if result and is_waiting else ""
    kept = session_state.kept_text(context.request, recording.pk)
    return {
        "recording": recording,
        "result": result,
        "report": report,
        "amendments": report.amendments.all() if report else (),
        "moves": recording.moves.select_related("moved_by"),
        "dismissal": None if result else getattr(recording.job, "dismissal", None),
        "is_waiting": is_waiting,
        "drafted": drafted,
        "kept": kept,
        "seen": services.fingerprint(recording),
        "opened_at": timezone.now().isoformat(),
        "user": context.request.user,
        "worklist_url": reverse("review:worklist", query=session_state.filters(context.request)),
    }
