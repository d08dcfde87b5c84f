"""What the page knows: the data, the design, and what has been computed from them."""
