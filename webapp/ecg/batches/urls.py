from django.urls import path

from webapp.ecg.batches.views import batch, item

app_name = "batches"
urlpatterns = [
    path("batches/", batch.upload, name="upload"),
    path("patients/<uuid:pk>/batches/", batch.upload, name="upload_for"),
    path("batches/<uuid:pk>/", batch.detail, name="detail"),
    path("batches/<uuid:pk>/confirm/", batch.confirm, name="confirm"),
    path("batches/<uuid:pk>/discard/", batch.discard, name="discard"),
    path("batches/items/<uuid:pk>/", item.settle, name="settle"),
]
