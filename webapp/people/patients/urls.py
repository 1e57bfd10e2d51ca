from django.urls import path

from webapp.people.patients import views

urlpatterns = [
    path("new/", views.create, name="create"),
    path("<uuid:pk>/edit/", views.edit, name="edit"),
    path("<uuid:pk>/archive/", views.archive, {"archived": True}, name="archive"),
    path("<uuid:pk>/restore/", views.archive, {"archived": False}, name="restore"),
]
