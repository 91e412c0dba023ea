//! The library's one error.

/// Bad input. Its text names the place and the cause.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(pub(crate) stabcheck_sweep::error::Error);
