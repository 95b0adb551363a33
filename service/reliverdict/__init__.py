"""Reliability verdicts, each with a stated risk of being wrong."""

__version__ = "1.0.0"
