"""Matchings among more pairs than can be listed, by column generation."""
