from django.urls import path

from webapp.clinical.history import views

app_name = "history"
urlpatterns = [
    path("patients/<uuid:pk>/", views.patient_page, name="patient"),
    path("patients/<uuid:pk>/notes/add/", views.add_note, name="add_note"),
    path("notes/<uuid:pk>/remove/", views.remove_note, name="remove_note"),
]
