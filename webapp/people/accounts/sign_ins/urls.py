from django.urls import path

from webapp.people.accounts.sign_ins import views

app_name = "sign_ins"
urlpatterns = [
    path("account/sign-ins/", views.own, name="own"),
    path("sign-in/resumed/", views.resumed, name="resumed"),
    path("sign-in/state/", views.state, name="state"),
    path("sign-in/wall-board/", views.wall_board, name="wall_board"),
]
