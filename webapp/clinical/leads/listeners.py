from webapp.ecg.studies.kinds import KINDS, Kind

KINDS["many_leads"] = Kind(
    "webapp.clinical.leads.study.compute", "analysis.many_leads.selection.has_many_leads"
)
