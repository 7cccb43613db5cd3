"""Tables with a row for each unit, whose pairs are weighed by their distance."""
