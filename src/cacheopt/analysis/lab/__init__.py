"""The ratio lab. It knows no problem: `instances.<problem>.mutations` says how instances change."""
