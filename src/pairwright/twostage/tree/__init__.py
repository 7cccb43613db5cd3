"""The exact methods for two-stage spanning trees."""
