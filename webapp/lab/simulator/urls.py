from django.urls import path

from webapp.lab.simulator import views

app_name = "simulator"
urlpatterns = [
    path("", views.page, name="page"),
    path("run/", views.run, name="run"),
    path("signal/", views.download, name="download"),
]
