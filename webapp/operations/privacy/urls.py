from django.urls import path

from webapp.operations.privacy import views

app_name = "privacy"
urlpatterns = [
    path("home/data/", views.export_own, name="export_own"),
    path("patients/<uuid:pk>/data/", views.export, name="export"),
    path("patients/<uuid:pk>/erase/", views.erase, name="erase"),
]
