from django.urls import path

from webapp.operations.audit_log import views

app_name = "audit"
urlpatterns = [
    path("", views.entries, name="list"),
    path("export/", views.download, name="export"),
]
