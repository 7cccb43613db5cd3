"""The dynamic programs of Escoffier et al. (2010), for paths and forests."""
