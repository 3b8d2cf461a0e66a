"""The command: one small file a subcommand, which parses, calls the library and prints."""
