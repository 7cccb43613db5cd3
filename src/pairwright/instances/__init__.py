"""Seeded test instances: the benchmark families, the two-stage paper's examples and its reductions."""

from pairwright.instances.families import FAMILIES, generate

__all__ = ["FAMILIES", "generate"]
