from django.urls import path

from webapp.workplace.roster.views import importing, people

app_name = "roster"
urlpatterns = [
    path("", people.roster, name="list"),
    path("new/", people.create, name="create"),
    path("<uuid:pk>/", people.edit, name="edit"),
    path("<uuid:pk>/deactivate/", people.set_active, {"active": False}, name="deactivate"),
    path("<uuid:pk>/reactivate/", people.set_active, {"active": True}, name="reactivate"),
    path("import/", importing.upload, name="upload"),
    path("import/<uuid:pk>/", importing.preview, name="preview"),
    path("import/<uuid:pk>/cancel/", importing.cancel, name="cancel"),
]
