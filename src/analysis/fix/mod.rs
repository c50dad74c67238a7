//! Fixes: edits that are tried before they are shown.
