//! Tests through the public surface: scripts, the command line and the Rust API.

mod api;
mod command_line;
mod docs;
mod elimination;
mod encodings;
mod examples;
mod exploring;
mod functions;
mod heads;
mod incremental;
mod integers;
mod language;
mod layers;
mod limits;
mod meaning;
mod models;
mod prompt;
mod roots;
mod structure;
#[path = "../support/mod.rs"]
mod support;
mod transcendental;
mod typed_driver;
mod undefined;
