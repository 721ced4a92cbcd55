"""The study file, whose format docs/study-files.md defines. Version 1 must open for ever."""
