from django.urls import path

from webapp.people.accounts.staff import views

app_name = "staff"
urlpatterns = [
    path("sites/", views.sites, name="sites"),
    path("sites/<uuid:pk>/", views.edit_site, name="edit_site"),
    path("sites/<uuid:pk>/sign-in/", views.sign_in_rules, name="sign_in_rules"),
    path("users/", views.user_list, name="list"),
    path("users/invite/", views.invite, name="invite"),
    path("users/<int:pk>/", views.detail, name="detail"),
    path("users/<int:pk>/deactivate/", views.set_active, {"active": False}, name="deactivate"),
    path("users/<int:pk>/reactivate/", views.set_active, {"active": True}, name="reactivate"),
    path("users/<int:pk>/reset/", views.reset, name="reset"),
    path("users/<int:pk>/clear-second-factor/", views.clear_factor, name="clear_factor"),
    path("users/<int:pk>/sign-out/", views.sign_out, name="sign_out"),
]
