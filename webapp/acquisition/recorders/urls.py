from django.urls import path

from devices.protocol import PAIR_PATH
from webapp.acquisition.recorders.views import agent, pages

app_name = "recorders"
urlpatterns = [
    path(PAIR_PATH.removeprefix("/"), agent.pair, name="pair"),
    path("recorders/", pages.recorder_list, name="list"),
    path("recorders/new/", pages.create, name="create"),
    path("recorders/<uuid:pk>/", pages.detail, name="detail"),
    path("recorders/<uuid:pk>/edit/", pages.edit, name="edit"),
    path("recorders/<uuid:pk>/code/", pages.issue_code, name="code"),
    path("recorders/<uuid:pk>/move/", pages.move, name="move"),
    path("recorders/<uuid:pk>/revoke/", pages.revoke, name="revoke"),
    path("recorders/<uuid:pk>/retire/", pages.retire, name="retire"),
]
