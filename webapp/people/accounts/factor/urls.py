from django.urls import path

from webapp.people.accounts.factor import views

app_name = "factor"
urlpatterns = [
    path("account/second-factor/", views.manage, name="manage"),
    path("account/second-factor/set-up/", views.set_up, name="set_up"),
    path("sign-in/code/", views.code, name="code"),
]
