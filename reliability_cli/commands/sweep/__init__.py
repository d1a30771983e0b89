"""The `sweep` command. It reads settings and analyses each, so it stands above both."""
