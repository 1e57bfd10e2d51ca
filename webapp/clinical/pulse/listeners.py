from webapp.ecg.studies.kinds import KINDS, Kind

KINDS["two_signals"] = Kind(
    "webapp.clinical.pulse.study.compute", "webapp.clinical.pulse.study.is_due", follows_lead=True
)
