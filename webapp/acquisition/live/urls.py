from django.urls import path

from webapp.acquisition.live import views

app_name = "live"
urlpatterns = [
    path("patients/<uuid:pk>/record/", views.start, name="start"),
    path("live/<uuid:pk>/", views.page, name="page"),
    path("live/<uuid:pk>/discard/", views.discard, name="discard"),
    path("live/<uuid:pk>/stop/", views.stop, name="stop"),
    path("recorders/<uuid:pk>/test/", views.start_test, name="test"),
    path("signal-tests/<uuid:pk>/", views.watch_test, name="test_page"),
    path("signal-tests/<uuid:pk>/stop/", views.stop_test, name="test_stop"),
]
