"""Settings, which all come from environment variables."""

import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import platformdirs

from hireflow.errors import InvalidInput


@dataclass(frozen=True)
class Settings:
    environ: Mapping[str, str] = field(default_factory=lambda: dict(os.environ), repr=False)

    def get(self, name: str) -> str | None:
        """Return HIREFLOW_<name>, or None if it is unset or blank."""
        return self.environ.get(f"HIREFLOW_{name}", "").strip() or None

    def number(self, name: str, default: float) -> float:
        text = self.get(name)
        try:
            value = default if text is None else float(text)
        except ValueError:
            value = math.nan
        if not 0 < value < math.inf:
            raise InvalidInput(f"HIREFLOW_{name} must be a positive number, not {text!r}.")
        return value

    @property
    def database_url(self) -> str:
        default = platformdirs.user_data_path("hireflow", appauthor=False) / "hireflow.db"
        return self.get("DATABASE_URL") or f"sqlite:///{default}"

    @property
    def broker_url(self) -> str | None:
        return self.get("BROKER_URL")

    @property
    def lease_seconds(self) -> float:
        """How long a job stays claimed after its worker has died."""
        return self.number("LEASE_SECONDS", 15)

    @property
    def sweep_seconds(self) -> float:
        """How often to look for deadlines, retries and work whose nudge was lost."""
        return self.number("SWEEP_SECONDS", 2)

    def webhook_secrets(self, plugin: str) -> list[str]:
        """Return the plugin's secrets; several, apart by spaces or commas, allow rotation."""
        text = self.get(f"{variable_part(plugin)}_WEBHOOK_SECRET")
        if text is None and plugin == "generic":
            text = self.get("WEBHOOK_SECRET")
        return re.findall(r"[^\s,]+", text or "")


def variable_part(plugin: str) -> str:
    """Spell a plugin's name as it stands in a variable's name."""
    return re.sub(r"\W", "_", plugin).upper()
