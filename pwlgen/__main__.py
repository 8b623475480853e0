"""`python -m pwlgen` runs the command line."""

from pwlgen.cli import main

if __name__ == "__main__":
    main(prog_name="pwlgen")
