"""The course. Each lesson is a TOML file here; docs/teaching.md says how to edit one."""
