"""The station's recorder. A cookie holds it, since it belongs to the desk and not to a user."""

from datetime import timedelta

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from webapp.acquisition.recorders.models import Recorder
from webapp.core.errors import RefusedError
from webapp.workplace.roster.models import Employee

KEPT_FOR = timedelta(days=365)


class RecorderChoice:
    def __init__(self, request: HttpRequest, employee: Employee) -> None:
        # Trying the examples must not make the desk forget its real recorder.
        self._cookie = "example_recorder" if employee.patient.is_synthetic else "station_recorder"
        self._is_secure = request.is_secure()
        self.recorders = list(Recorder.objects.for_patient(employee.patient))
        wanted = request.POST.get("recorder") or request.COOKIES.get(self._cookie)
        self.chosen = next((each for each in self.recorders if str(each.pk) == wanted), None)
        # With several, or another remembered, a default could record the next room.
        if not wanted and len(self.recorders) == 1:
            self.chosen = self.recorders[0]

    def required(self) -> Recorder:
        if self.chosen is None:
            raise RefusedError(_("Choose this station’s recorder."))
        return self.chosen

    def remember(self, response: HttpResponse) -> HttpResponse:
        if self.chosen:
            response.set_cookie(
                self._cookie,
                str(self.chosen.pk),
                KEPT_FOR,
                secure=self._is_secure,
                httponly=True,
                samesite="Strict",
            )
        return response
