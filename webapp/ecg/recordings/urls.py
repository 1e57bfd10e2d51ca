from django.urls import path

from webapp.ecg.recordings.views import charts, correct, pages, revise, upload

app_name = "recordings"
urlpatterns = [
    path("patients/<uuid:pk>/upload/", upload.upload, name="upload"),
    path("recordings/<uuid:pk>/", pages.detail, name="detail"),
    path("recordings/<uuid:pk>/correct/", correct.correct, name="correct"),
    path("recordings/<uuid:pk>/edit/", revise.edit, name="edit"),
    path("recordings/<uuid:pk>/withdraw/", revise.withdraw, name="withdraw"),
    path("recordings/<uuid:pk>/reinstate/", revise.reinstate, name="reinstate"),
    path("recordings/<uuid:pk>/restore/", correct.restore, name="restore"),
    path("recordings/<uuid:pk>/retry/", pages.retry, name="retry"),
    path("recordings/<uuid:pk>/state/", pages.state, name="state"),
    path("results/<uuid:pk>/", charts.overview, name="overview"),
    path("results/<uuid:pk>/atypical/", charts.atypical, name="atypical"),
    path("results/<uuid:pk>/episodes/", charts.episode_page, name="episodes"),
    path("results/<uuid:pk>/families/", charts.beat_families, name="families"),
    path("results/<uuid:pk>/page/", pages.any_result, name="result"),
    path("results/<uuid:pk>/rhythm/", charts.rhythm, name="rhythm"),
    path("results/<uuid:pk>/sheet/", charts.sheet_page, name="sheet"),
    path("results/<uuid:pk>/strip/", charts.strip, name="strip"),
    path("results/<uuid:pk>/windows/<int:number>/", charts.window, name="window"),
]
