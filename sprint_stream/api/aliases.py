"""The aliases that a call was given, for verbs that store them and for those that only ask."""

from sprint_stream.api.options import Options
from sprint_stream.formats.account import Account
from sprint_stream.formats.aliases import read_aliases
from sprint_stream.formats.matching import refuse_losses


def load_aliases(options: Options) -> tuple[list[tuple[str, str]], list[Account]]:
    """The links and the account of their source; both empty if none was given."""
    if options.aliases is None:
        return [], []
    links, account = read_aliases(options.aliases)
    if options.strict:
        refuse_losses(account)
    return links, [account]
