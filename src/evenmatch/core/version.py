VERSION = "0.1.0"
#: Of the JSON files that are saved.
FORMAT_VERSION = 1
