"""From the bytes of a file or a workbook to rows of cells."""
