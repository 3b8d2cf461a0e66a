"""The Spec and its rules, shared by design, audit, decoding and storage."""
