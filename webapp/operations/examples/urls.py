from django.urls import path

from webapp.operations.examples import views

app_name = "examples"
urlpatterns = [
    path("load/", views.load, name="load"),
    path("remove/", views.remove, name="remove"),
]
