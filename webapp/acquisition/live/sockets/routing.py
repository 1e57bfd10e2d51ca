from channels.routing import URLRouter
from channels.security.websocket import AllowedHostsOriginValidator, WebsocketDenier
from channels.sessions import CookieMiddleware
from django.urls import path, re_path

from devices.protocol import SOCKET_PATH
from webapp.acquisition.live.sockets.agent import AgentSocket
from webapp.acquisition.live.sockets.viewer import ViewerSocket

viewer = AllowedHostsOriginValidator(CookieMiddleware(ViewerSocket.as_asgi()))
router = URLRouter(
    [
        path(SOCKET_PATH.removeprefix("/"), AgentSocket.as_asgi()),
        path("live/<uuid:pk>/socket", viewer),
        re_path("", WebsocketDenier.as_asgi()),
    ]
)
