"""From limited data to a reliability, and to a design."""

from reliverdict.analyses.design.optimum import DESIGN
from reliverdict.analyses.design.sign_test import SAMPLE_RELIABILITY, SIGN_TEST

ANALYSES = (SIGN_TEST, SAMPLE_RELIABILITY, DESIGN)
