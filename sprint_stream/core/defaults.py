"""Default settings. This module imports nothing, so that help texts can quote it cheaply."""

MATRIX = "PAM120"
SEEDS = ("11****11***1", "1**1*1***1*1", "11**1***1**1", "1*1******111")
K = 20
T_HIT = 15
T_SIM = 35
T_HC = 40
TOP = "1%"
PER_PROTEIN = 20
MEMORY = "1GB"
SEARCHES = ("auto", "buckets", "scan")
BACKENDS = ("auto", "avx512", "avx2", "portable")
RANKERS = ("sprint", "learned")
