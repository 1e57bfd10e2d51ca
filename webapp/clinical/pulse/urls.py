from django.urls import path

from webapp.clinical.pulse import views

app_name = "pulse"
urlpatterns = [path("recordings/<uuid:pk>/pulse/", views.page, name="page")]
