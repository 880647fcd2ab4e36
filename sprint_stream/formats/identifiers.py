"""The shapes of the identifiers that public databases give to proteins."""

import re

_ACCESSION = r"(?:[OPQ]\d[A-Z\d]{3}\d|[A-NR-Z]\d(?:[A-Z][A-Z\d]{2}\d){1,2})"
_REFSEQ_ENSEMBL_GENBANK = r"(?:[ANWXYZ]P_\d+|ENS[A-Z]+\d{6,}|[A-Z]{3}\d{5,7})"

# The first group is the accession without its isoform (-2) or chain (-PRO_0000012345).
UNIPROT = re.compile(rf"({_ACCESSION})(?:-\d+)?(?:[-:]PRO_\d+)?", re.IGNORECASE)
# The groups are the accession and the entry name.
UNIPROT_WORD = re.compile(r"(?:sp|tr)\|([^|]+)(?:\|([^|]*))?")
# Only these lose their version: the worm's genes F52C9.7 and F52C9.8 are not versions of one.
VERSIONED = re.compile(rf"({_REFSEQ_ENSEMBL_GENBANK}|{_ACCESSION})\.\d+", re.IGNORECASE)
# As PSI-MITAB writes it.
_WITH_DATABASE = re.compile(r"(?:uniprot(?:kb)?|refseq|ensembl):(.+)", re.IGNORECASE)
# STRING puts the taxon first.
STRING_ID = re.compile(r"[1-9]\d{1,7}\.(?=.*[A-Za-z])(.+)")


def parent(name: str) -> str | None:
    """The name that an isoform, a chain, a version or a longer form of an identifier stands for."""
    for shape in (UNIPROT, VERSIONED, UNIPROT_WORD, _WITH_DATABASE, STRING_ID):
        if (found := shape.fullmatch(name)) and found[1] != name:
            return found[1]
    return None
