from django.urls import path

from webapp.clinical.review.views import listing, moving, signing

app_name = "review"
urlpatterns = [
    path("worklist/", listing.worklist, name="worklist"),
    path("recordings/<uuid:pk>/sign/", signing.sign, name="sign"),
    path("recordings/<uuid:pk>/set-aside/", signing.dismiss, name="dismiss"),
    path("recordings/<uuid:pk>/move/", moving.move, name="move"),
]
