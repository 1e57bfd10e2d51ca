from django.urls import path

from webapp.operations.reanalysis import views

app_name = "reanalysis"
urlpatterns = [
    path("", views.page, name="page"),
    path("progress/", views.page, {"template": "reanalysis/_progress.html"}, name="progress"),
    path("start/", views.start, name="start"),
    path("stop/", views.stop, name="stop"),
]
