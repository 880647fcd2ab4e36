"""The report: one HTML page that needs no network, and shows everything without scripts too."""

REPORTED_PAIRS = 2000
