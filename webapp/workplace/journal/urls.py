from django.urls import path

from webapp.workplace.journal.views import board, journal, shifts

app_name = "journal"
urlpatterns = [
    path("journal/", journal.entries, name="entries"),
    path("journal/export/", journal.export, name="export"),
    path("board/", board.board, name="board"),
    path("board/history/", board.history, name="history"),
    path("board/export/", board.export_history, name="export_history"),
    path("sites/<uuid:pk>/shifts/", shifts.edit, name="shifts"),
]
