"""The service's log: on standard error, and with no secret in it, whichever library writes."""

import logging
import re
from collections.abc import Iterable
from urllib.parse import quote

from store.settings import Settings

PASSWORD_IN_URL = re.compile(r"(://[^\s:/@]*:)\S+@")
# A shorter one, such as "cutoff", is also an ordinary word: masking it everywhere would give it away.
SHORTEST_MASKED = 8


class Redacting(logging.Formatter):
    def __init__(self, secrets: Iterable[str]) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s")
        long_enough = [secret for secret in secrets if len(secret) >= SHORTEST_MASKED]
        spellings = {*long_enough, *(quote(secret, safe="", errors="replace") for secret in long_enough)}
        self._secrets = sorted(spellings, key=len, reverse=True)

    def format(self, record: logging.LogRecord) -> str:
        text = super().format(record)
        for secret in self._secrets:
            text = text.replace(secret, "***")
        return PASSWORD_IN_URL.sub(r"\1***@", text)


def start_logging(settings: Settings) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(Redacting(settings.secrets()))
    logging.basicConfig(handlers=[handler], level=logging.WARNING)
    for package in ("cutoff", "api", "worker", "store"):
        logging.getLogger(package).setLevel(settings.log_level)
