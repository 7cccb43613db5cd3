"""Files out: answers, programs and instances."""
