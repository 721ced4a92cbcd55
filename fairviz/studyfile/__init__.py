"""The study file, whose format docs/export.md defines. Version 1 must open for ever."""
