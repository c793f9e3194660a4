"""The library's verbs. Each checks its question, runs it and answers in the caller's terms."""
