from django.urls import path

from webapp.people.accounts import links, views

app_name = "accounts"
urlpatterns = [
    path("", views.home, name="home"),
    path("account/", views.own_account, name="own"),
    path("account/confirm/", views.confirm, name="confirm"),
    path(
        "reset/<int:pk>/<slug:token>/", views.choose_password, {"link": links.RESET}, name="reset"
    ),
    path("setup/<slug:token>/", views.setup, name="setup"),
    path("sign-in/", views.sign_in, name="sign_in"),
    path("sign-out/", views.sign_out, name="sign_out"),
    path(
        "welcome/<int:pk>/<slug:token>/",
        views.choose_password,
        {"link": links.WELCOME},
        name="welcome",
    ),
]
