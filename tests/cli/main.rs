//! Tests of the `tearless` command, one file a topic.

mod sandbox;

mod bench;
mod compare;
mod failures;
mod generate;
mod input;
mod run;
mod translate;
mod usage;
