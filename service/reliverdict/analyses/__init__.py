"""Request to core to result, one module a topic. `catalog` lists them all."""
