"""What a problem can have beyond a plain matching. A method lists those that it takes, and gets no other."""

from enum import StrEnum


class Feature(StrEnum):
    """Each value completes "The method does not take ...". Other kinds of rule count by their `title`."""

    TREE = "spanning trees"
    COSTS = "--minimize"
    LARGEST = "--size max"
    EXACT_SIZE = "a number as --size"
    CAPACITIES = "capacities above 1"
    CLOSED_VERTICES = "capacities of 0"
    COVERED_VERTICES = "minimums on vertices, such as those of --size perfect"
    QUOTAS = "quotas"
    QUOTA_MINIMUMS = "minimums on quotas"
    OBJECTIVES = "--objective"
    LOTTERY = "--lottery"
    RISK = "--risk"
