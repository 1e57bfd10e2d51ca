from django.urls import path

from webapp.exchange.printing import views

app_name = "printing"
urlpatterns = [
    path("patients/<uuid:pk>/pdf/", views.history, name="history"),
    path("recordings/<uuid:pk>/pdf/", views.recording, name="recording"),
]
