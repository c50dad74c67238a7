//! `tsld lsp`: the Language Server Protocol, as a thin layer over `workspace`.

mod convert;
mod notifications;
mod protocol;
mod requests;
mod server;
mod transport;
mod uri;
mod workers;

pub use server::serve;
