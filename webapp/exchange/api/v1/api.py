"""The operations put together behind the token."""

from typing import Any

from django.http import Http404, HttpRequest
from ninja import NinjaAPI
from ninja.errors import AuthenticationError, HttpError, ValidationError
from ninja.operation import Operation
from ninja.security import HttpBearer

from webapp.exchange.api.tokens import services as tokens
from webapp.exchange.api.v1 import errors
from webapp.exchange.api.v1.operations import exports, patients, recordings, results
from webapp.people.accounts.gate import Ability, abilities
from webapp.people.accounts.models import User


class PersonalToken(HttpBearer):
    """The only way in. A browser's session counts for nothing, so no other site can borrow it."""

    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        if user := tokens.use(token):
            if Ability.SEE_CLINICAL not in abilities(user):
                raise Http404
            request.user = user
        return user


class Api(NinjaAPI):
    def get_openapi_operation_id(self, operation: Operation) -> str:
        # The default holds the module's path, and generated clients would break when it moved.
        return operation.view_func.__name__


api = Api(
    title="Phasecardio API",
    version="1",
    description="Patients, recordings and results, for other programs.",
    urls_namespace="api",
    auth=PersonalToken(),
    openapi_url=None,
)
for module in (patients, recordings, results, exports):
    api.add_router("", module.router)
# Each of these has a handler of Ninja's own, with another shape.
HANDLED: tuple[Any, ...] = Exception, Http404, HttpError, AuthenticationError, ValidationError
for kind in HANDLED:
    api.add_exception_handler(kind, errors.handle)
