"""The names that a FASTA header gives its protein."""

import re

from sprint_stream.core.protein import Protein
from sprint_stream.formats.identifiers import STRING_ID, UNIPROT_WORD, VERSIONED

# UniProt; Ensembl; NCBI's translated coding sequences; SGD, where it is the second word.
_GENE = re.compile(r" (?:(?:GN=|gene_symbol:)(\S+)|\[gene=([^\]\s]+)\]|(?<=^ )(\S+) SGDID:)")
_OTHER_IDS = re.compile(
    r" (?:gene:|transcript:|SGDID:|\[(?:locus_tag|protein_id|GeneID)=)([^\s,\]]+)"
)
# NCBI's older headers: gi|6323610|ref|NP_013681.1|
_NCBI_ID = re.compile(r"(?:^|\|)(?:ref|gb|emb|dbj|sp)\|([^|]+)")
_TAXON = re.compile(r"OX=(\d+)")


def parse_header(header: str, sequence: str, protein_set: str) -> Protein:
    word, *rest = header.split(maxsplit=1)
    description = " ".join(rest[0].split()) if rest else ""
    name, aliases = word, []
    if uniprot := UNIPROT_WORD.fullmatch(word):
        name, aliases = uniprot[1], [word, uniprot[2]]
    elif string_id := STRING_ID.fullmatch(word):
        aliases = [string_id[1]]
    elif "|" in word:
        aliases = _NCBI_ID.findall(word)
    found = _GENE.search(f" {description}")
    gene = (found[1] or found[2] or found[3]) if found else None
    aliases += [gene, *_OTHER_IDS.findall(f" {description}")]
    aliases += [v[1] for alias in (name, *aliases) if alias and (v := VERSIONED.fullmatch(alias))]
    distinct = tuple(alias for alias in dict.fromkeys(aliases) if alias and alias != name)
    return Protein(name, sequence, gene, description, protein_set, distinct)


def taxon_of(protein: Protein) -> str | None:
    """NCBI's number for the organism, if the header states it as UniProt does."""
    found = _TAXON.search(protein.description)
    return found[1] if found else None
