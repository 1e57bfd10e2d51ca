from django.urls import path

from webapp.clinical.leads import views

app_name = "leads"
urlpatterns = [path("recordings/<uuid:pk>/leads/", views.page, name="page")]
