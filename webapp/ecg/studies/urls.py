from django.urls import path

from webapp.ecg.studies import views

app_name = "studies"
urlpatterns = [
    path("<uuid:pk>/retry/", views.retry, name="retry"),
    path("<uuid:pk>/state/", views.state, name="state"),
]
