"""One router a kind of resource."""
