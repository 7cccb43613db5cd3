"""Files and Python objects of any form, read into one kind of table."""
