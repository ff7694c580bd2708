//! Programs that use the terminal of `lcdfs run`.
