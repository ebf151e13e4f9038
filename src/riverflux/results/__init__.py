"""Result files: how tables and figures are written and read back."""
