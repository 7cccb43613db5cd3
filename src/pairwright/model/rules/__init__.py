"""What a matching must keep. Importing a kind of rule here makes it known to saved answers."""

from pairwright.model.rules.grouping import Grouping
from pairwright.model.rules.rule import Block, Entries, Rule
from pairwright.model.rules.rules import Reached, Rules, Size

__all__ = ["Block", "Entries", "Grouping", "Reached", "Rule", "Rules", "Size"]
