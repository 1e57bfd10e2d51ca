from django.urls import include, path
from django.views.i18n import JavaScriptCatalog

from webapp.ecg.recordings.views.patient_list import patient_list
from webapp.people.accounts.gate import public
from webapp.people.patients import urls as patients

handler400 = "webapp.operations.error_pages.bad_request"
handler404 = "webapp.operations.error_pages.not_found"
handler500 = "webapp.operations.error_pages.server_error"
patient_routes = [path("", patient_list, name="list"), *patients.urlpatterns]
urlpatterns = [
    path("", include("webapp.people.accounts.urls")),
    path("", include("webapp.people.accounts.factor.urls")),
    path("", include("webapp.people.accounts.mail.urls")),
    path("", include("webapp.people.accounts.sign_ins.urls")),
    path("", include("webapp.exchange.exports.urls")),
    path("", include("webapp.ecg.batches.urls")),
    path("", include("webapp.clinical.history.urls")),
    path("", include("webapp.home.urls")),
    path("", include("webapp.workplace.journal.urls")),
    path("", include("webapp.clinical.leads.urls")),
    path("", include("webapp.acquisition.live.urls")),
    path("", include("webapp.clinical.norms.urls")),
    path("", include("webapp.people.accounts.staff.urls")),
    path("", include("webapp.acquisition.recorders.urls")),
    path("", include("webapp.ecg.recordings.urls")),
    path("", include("webapp.clinical.review.urls")),
    path("", include("webapp.workplace.screening.urls")),
    path("", include("webapp.lab.classifier.urls")),
    path("", include("webapp.clinical.comparison.urls")),
    path("", include("webapp.exchange.printing.urls")),
    path("", include("webapp.operations.privacy.urls")),
    path("", include("webapp.clinical.pulse.urls")),
    path("", include("webapp.operations.status.urls")),
    path("account/tokens/", include("webapp.exchange.api.tokens.urls")),
    path("api/v1/", include("webapp.exchange.api.v1.urls")),
    path("audit/", include("webapp.operations.audit_log.urls")),
    path("examples/", include("webapp.operations.examples.urls")),
    path("patients/", include((patient_routes, "patients"))),
    path("roster/", include("webapp.workplace.roster.urls")),
    path("sites/<uuid:pk>/reanalysis/", include("webapp.operations.reanalysis.urls")),
    path("studies/", include("webapp.ecg.studies.urls")),
    path("simulator/", include("webapp.lab.simulator.urls")),
    path("translations.js", public(JavaScriptCatalog.as_view()), name="translations"),
]
