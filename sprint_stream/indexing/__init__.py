"""Finds the HSPs and keeps them in shards.

All proteins lie end to end in one array of residues (`corpus`), in order of arrival. Adding
proteins only appends to it, so an HSP's positions stay valid for ever. `plan` cuts the search for
the newcomers' HSPs into blocks, from the input and the method alone. A block (`bucket_blocks`,
`scan_blocks`) writes one shard, named after all that it depends on: finished work is recognised
by name, and work on other input is never mistaken for it. `search` runs the blocks that are
missing, and `hsp_index` is what scoring reads.
"""

from sprint_stream.indexing.backends import resolve_backend
from sprint_stream.indexing.corpus import Corpus
from sprint_stream.indexing.cost import SearchCost, estimate_search
from sprint_stream.indexing.hsp_index import HspIndex
from sprint_stream.indexing.outside import search_outside
from sprint_stream.indexing.search import search_hsps
from sprint_stream.indexing.shards import HSP, Shard
from sprint_stream.indexing.upkeep import remove_unlisted, repair_shards, write_imported

__all__ = [
    "HSP",
    "Corpus",
    "HspIndex",
    "SearchCost",
    "Shard",
    "estimate_search",
    "remove_unlisted",
    "repair_shards",
    "resolve_backend",
    "search_hsps",
    "search_outside",
    "write_imported",
]
