from django.urls import path

from webapp.lab.classifier.views import labels, training

app_name = "classifier"
urlpatterns = [
    path("classifier/", training.overview, name="overview"),
    path("classifier/<uuid:pk>/", training.overview, name="site"),
    path("classifier/<uuid:pk>/train/", training.train, name="train"),
    path("classifier/<uuid:pk>/labels/", labels.listing, name="labels"),
    path("classifier/<uuid:pk>/labels.csv", labels.export, name="export"),
    path("classifier/<uuid:pk>/import/", labels.import_file, name="import"),
    path("classifier/models/<uuid:pk>/", training.detail, name="model"),
    path("classifier/models/<uuid:pk>/switch/", training.switch, name="switch"),
    path("recordings/<uuid:pk>/label/", labels.label, name="label"),
]
