"""From yields onward: what sites carry, what drives it, and what that predicts elsewhere."""
