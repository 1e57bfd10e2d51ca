"""Names that waiting messages, links, codes and tables of release 0.1.0 go by."""

from webapp.acquisition.recorders import pairing
from webapp.core.celery_app import app
from webapp.operations.status import presence
from webapp.people.accounts import links, services
from webapp.people.accounts.mail import sending


def test_tasks_keep_their_names():
    app.loader.import_default_modules()
    assert set(app.tasks) >= {
        "webapp.batches.tasks.read",
        "webapp.batches.tasks.sort",
        "webapp.examples.tasks.decide_screenings",
        "webapp.recordings.tasks.analyse",
        "webapp.simulator.tasks.simulate",
        "webapp.studies.tasks.compute",
    }


def test_signatures_keep_their_salts():
    assert [module.SALT for module in (links, sending, services, pairing, presence)] == [
        "webapp.accounts.links",
        "webapp.accounts.mail.sending",
        "webapp.accounts.services",
        "webapp.recorders.pairing",
        "webapp.status.presence",
    ]
