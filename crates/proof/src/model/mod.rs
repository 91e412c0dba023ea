//! All networks of bounded degree, as finitely many stars.

mod needs;
pub mod process;
pub mod scope;
pub mod star;
pub mod views;
pub mod world;
