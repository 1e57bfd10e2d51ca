from django.urls import path

from webapp.clinical.comparison import views

app_name = "comparison"
urlpatterns = [
    path("recordings/<uuid:pk>/compare/", views.compare, name="compare"),
    path("recordings/<uuid:pk>/load-test/", views.load_test, name="load_test"),
]
