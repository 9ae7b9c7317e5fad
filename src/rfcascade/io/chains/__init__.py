"""Chain files: from YAML text to a validated `Chain`, and the overrides laid over one."""
