"""The only importer of ViennaRNA."""
