"""The fitters of the search's models, and the library and the queries that they share."""
