"""The processes that write documents."""
