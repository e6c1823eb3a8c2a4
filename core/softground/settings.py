"""Settings every process shares, read from `SOFTGROUND_*` environment variables."""

from pathlib import Path
from typing import Literal

from pydantic import PositiveFloat, PositiveInt, SecretStr
from pydantic_settings import BaseSettings, SettingsConfigDict


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="SOFTGROUND_", env_ignore_empty=True, hide_input_in_errors=True
    )

    data_dir: Path = Path("softground-data")
    database_url: SecretStr | None = None
    allow_keyless: bool = False
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    max_body_bytes: PositiveInt = 128 * 2**20
    max_requests_in_flight: PositiveInt = 256
    body_idle_s: PositiveFloat = 30
    """A request whose body stops coming for this long is dropped."""
    work_memory_bytes: PositiveInt = 1200 * 2**20
    """What an app's requests may take together. Further ones wait."""
