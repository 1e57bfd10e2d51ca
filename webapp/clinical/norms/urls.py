from django.urls import path

from webapp.clinical.norms import views

app_name = "norms"
urlpatterns = [
    path("patients/<uuid:pk>/norm/restart/", views.restart, name="restart"),
    path("recordings/<uuid:pk>/norm/restart/", views.restart_from, name="restart_from"),
    path("recordings/<uuid:pk>/norm/exclude/", views.exclude, name="exclude"),
    path("recordings/<uuid:pk>/norm/include/", views.include, name="include"),
    path("restarts/<uuid:pk>/undo/", views.undo_restart, name="undo_restart"),
]
