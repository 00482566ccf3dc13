"""Starting the server from an installed package."""
