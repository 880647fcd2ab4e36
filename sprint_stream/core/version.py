"""The package's version, which is also read by the build."""

VERSION = "0.1.0"
