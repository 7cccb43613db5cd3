"""The bounded colour algorithms of Mastrolilli and Stamoulis (2014), and their linear programs."""
