"""A likelihood written plainly with scipy.stats, and data of every kind to try it on."""

import numpy as np
from scipy import stats

from reliverdict.core.life import LifeData

SCIPY = {
    "exponential": lambda rate: (stats.expon, (0, 1 / rate)),
    "gamma": lambda shape, scale: (stats.gamma, (shape, 0, scale)),
    "gev": lambda location, scale, shape: (stats.genextreme, (-shape, location, scale)),
    "gumbel": lambda location, scale: (stats.gumbel_r, (location, scale)),
    "inverse_gaussian": lambda mean, shape: (stats.invgauss, (mean / shape, 0, shape)),
    "levy": lambda scale: (stats.levy, (0, scale)),
    "logistic": lambda location, scale: (stats.logistic, (location, scale)),
    "loglogistic": lambda shape, scale: (stats.fisk, (shape, 0, scale)),
    "lognormal": lambda mu, sigma: (stats.lognorm, (sigma, 0, np.exp(mu))),
    "normal": lambda mu, sigma: (stats.norm, (mu, sigma)),
    "weibull": lambda shape, scale: (stats.weibull_min, (shape, 0, scale)),
}


def log_likelihood(family, parameters, data):
    law, arguments = SCIPY[family](*parameters)
    with np.errstate(all="ignore"):
        lower, upper, entry = law.sf([data.lower, data.upper, data.entry], *arguments)
        terms = np.where(data.exact, law.pdf(data.last_seen, *arguments), lower - upper)
        return float(data.count @ np.log(terms / entry))


def rows(*table):
    """Life data from rows of (lower, upper, count, entry), with None for an open end."""
    lower, upper, count, entry = np.array(table, dtype=float).T
    return LifeData(
        np.nan_to_num(lower, nan=-np.inf),
        np.nan_to_num(upper, nan=np.inf),
        count.astype(np.int64),
        np.nan_to_num(entry, nan=-np.inf),
    )


MIXED = rows(
    (12, 12, 1, None),
    (31, 31, 2, None),
    (19, 19, 1, 5),
    (58, 58, 1, None),
    (24, 24, 3, None),
    (44, 44, 1, 20),
    (None, 15, 2, None),
    (20, 30, 4, None),
    (35, 50, 3, 10),
    (8, 28, 1, 8),
    (40, None, 3, None),
    (65, None, 1, 25),
)
CENSORED = LifeData.of([14, 22, 27, 27, 33, 41, 48, 62], [10, 30, 30, 55, 70])
COMPLETE = LifeData.of([14, 19, 22, 25, 27, 27, 30, 33, 36, 41, 48, 53, 62, 85])
