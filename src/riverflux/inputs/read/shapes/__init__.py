"""Tables as people lay them out. Each module turns one shape into rows under one header."""
