from django.urls import path

from webapp.exchange.exports import views

app_name = "exports"
urlpatterns = [
    path("patients/<uuid:pk>/export/<slug:name>/", views.patient, name="patient"),
    path("recordings/<uuid:pk>/export/<slug:name>/", views.recording, name="recording"),
]
