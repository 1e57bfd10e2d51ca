from django.urls import path

from webapp.exchange.api.tokens import views

app_name = "tokens"
urlpatterns = [
    path("new/", views.create, name="create"),
    path("<uuid:pk>/revoke/", views.revoke, name="revoke"),
]
