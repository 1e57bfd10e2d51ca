"""One function an operation. Its name is the operation id, and its docstring is published."""
