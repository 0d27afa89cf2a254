"""The pipelines and equipment that can fail, as every analysis sees them."""
