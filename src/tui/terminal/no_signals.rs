//! A replacement for `signals` on systems without job control.

pub fn watch() -> std::io::Result<()> {
    Ok(())
}

pub fn suspend() -> bool {
    false
}

pub fn take_resumed() -> bool {
    false
}

pub fn has_hung_up() -> bool {
    false
}
