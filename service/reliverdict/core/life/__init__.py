"""Life data: describing it, estimating survival and fitting distributions to it."""

from reliverdict.core.life.data import LifeData

__all__ = ["LifeData"]
