from django.urls import path

from webapp.clinical.norms import acceptance_views
from webapp.workplace.screening.views import entries, norms, station, visit

app_name = "screening"
urlpatterns = [
    path("station/", station.station, name="station"),
    path("station/people/<uuid:pk>/", station.person, name="person"),
    path("screenings/<uuid:pk>/", visit.visit, name="visit"),
    path("screenings/<uuid:pk>/record/", visit.record, name="record"),
    path("screenings/<uuid:pk>/stop/", visit.stop, name="stop"),
    path("screenings/<uuid:pk>/cancel/", visit.cancel, name="cancel"),
    path("screenings/entries/<uuid:pk>/correct/", entries.correct, name="correct"),
    path("referrals/<uuid:pk>/", entries.referral, name="referral"),
    path("norms/awaiting/", norms.awaiting, name="norms"),
    path("patients/<uuid:pk>/accepted-norm/", acceptance_views.accept, name="accept"),
]
