from django.urls import path

from webapp.operations.status import views

app_name = "status"
urlpatterns = [
    path("health/live", views.live, name="live"),
    path("health/ready", views.ready, name="ready"),
    path("status/", views.page, name="page"),
]
