"""The inner loops, in C++."""
