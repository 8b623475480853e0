"""From rows of cells to distributions of demand."""
