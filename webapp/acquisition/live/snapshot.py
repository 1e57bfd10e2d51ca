"""What the live page is told about its session."""

from typing import Any

import numpy as np

import analysis
from analysis.signals.leads import candidate_leads
from webapp.acquisition.live.models import LiveSession


def of(session: LiveSession) -> dict[str, Any]:
    return {
        "type": "state",
        "open": session.is_open,
        "stopping": session.stopped_at is not None,
        "online": session.recorder.is_online,
        "lead_off": session.lead_off,
        "trouble": session.trouble,
        "length_s": session.length_s,
        "lead": _lead(session),
    }


def _lead(session: LiveSession) -> dict[str, Any] | None:
    """Return the channel that the analysis will try first."""
    if session.rate_hz is None:
        return None
    channels = tuple(
        analysis.Channel(signal["name"], np.empty(0), session.rate_hz, signal["unit"])
        for signal in session.channels
    )
    try:
        lead = next(candidate_leads(analysis.Recording(channels), None))
    except analysis.InputError:
        lead = channels[0]
    return {
        "column": channels.index(lead),
        "name": lead.name,
        "calibrated": lead.calibrated,
        "rate_hz": lead.rate_hz,
    }
