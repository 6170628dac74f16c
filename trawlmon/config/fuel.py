"""The section for what fuel costs."""

from dataclasses import dataclass

from trawlmon.config.keys import BadKeyError, key


@dataclass(frozen=True, kw_only=True)
class FuelConfig:
    price_per_litre: float | None = key(
        "Each tow keeps the price of its day", None, low=0.001, high=1e6
    )
    currency: str = key("Shown beside each cost, such as `EUR` or `kr`", "")

    def __post_init__(self) -> None:
        if len(self.currency) > 8 or not self.currency.isprintable():
            raise BadKeyError("currency", 'expected up to 8 characters, such as "EUR" or "kr"')
