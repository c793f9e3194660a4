"""`python -m bicrest` is the `bicrest` command."""

from bicrest.cli import main

if __name__ == "__main__":
    main()
