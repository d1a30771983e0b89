"""Which reader takes which file; kept apart so that listing a folder imports no reader."""

READERS = {
    ".yaml": "yaml_model",
    ".yml": "yaml_model",
    ".pla": "pla",
    ".mv": "pla",
    ".xml": "openpsa",
    ".opsa": "openpsa",
    ".bench": "bench",
}
