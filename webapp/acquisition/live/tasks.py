from webapp.acquisition.live import closing


def sweep() -> None:
    closing.close_abandoned()
