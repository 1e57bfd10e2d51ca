"""What Daphne serves."""

import os
import warnings

from channels.routing import ProtocolTypeRouter
from django.conf import settings
from django.core.asgi import get_asgi_application

from webapp.core import data_folder
from webapp.core.concurrency_limit import ConcurrencyLimit
from webapp.core.forwarded import Forwarded

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "webapp.settings")
data_folder.prepare()
# WhiteNoise streams synchronously, so Django reads each static file whole. They are small.
warnings.filterwarnings("ignore", "StreamingHttpResponse must consume synchronous iterators")

pages = get_asgi_application()

# The sockets import models, which the line above has made possible.
from webapp.acquisition.live.sockets.routing import router  # noqa: E402

application = Forwarded(
    ProtocolTypeRouter({"http": ConcurrencyLimit(pages), "websocket": router}),
    settings.TRUSTED_PROXIES,
)
