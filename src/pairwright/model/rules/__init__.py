"""What a matching must keep. Importing a kind of rule here makes it known to saved answers."""

from pairwright.model.rules.company import Apart, Together
from pairwright.model.rules.grouping import Grouping
from pairwright.model.rules.limits import GroupLimits
from pairwright.model.rules.penalties import Penalties
from pairwright.model.rules.rule import Block, Entries, Rule
from pairwright.model.rules.rules import Reached, Rules, Size
from pairwright.model.rules.uses import Limit

__all__ = [
    "Apart",
    "Block",
    "Entries",
    "GroupLimits",
    "Grouping",
    "Limit",
    "Penalties",
    "Reached",
    "Rule",
    "Rules",
    "Size",
    "Together",
]
