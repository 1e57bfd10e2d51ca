from django.urls import path

from webapp.people.accounts.mail import views

app_name = "mail"
urlpatterns = [
    path("account/e-mail/", views.address, name="address"),
    path("account/e-mail/<int:pk>/<slug:token>/", views.confirm, name="confirm"),
    path("sign-in/forgotten/", views.forgotten, name="forgotten"),
]
