//! What a program may reach outside itself.

#[derive(Clone, Default)]
pub struct Host {
    pub unknown_fails: bool,
}
