"""The approximations of Escoffier et al. (2010), for any structure with a completion oracle."""
