"""The HTTP routes, one module to a resource. Each offers a blueprint called `routes`."""
