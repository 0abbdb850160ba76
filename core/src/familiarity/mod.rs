//! Notices recordings that are unlike the training data.
//!
//! Signals are cut into blocks of two seconds, and each block is reduced to three numbers per
//! channel. A [`Sketch`] holds a sample of the training data's blocks. A [`Watch`] holds a sample
//! of one recording's, and compares the two in four ways:
//!
//! | Module | Asks |
//! | --- | --- |
//! | `level` | Are the values of the usual size? |
//! | `angular_unit` | Would a gyroscope fit far better in another unit? |
//! | `direction` | Would an accelerometer fit far better with its axes exchanged or flipped? |
//! | `agreement` | Does a gyroscope turn as its accelerometer tilts? |
//!
//! A new wearer also differs from the training data. So, gross sizes apart, a poor fit is not
//! enough for a warning: a known mistake must explain it.

mod agreement;
mod angular_unit;
mod axes;
mod blocks;
mod cure;
mod diagnosis;
mod direction;
mod groups;
mod level;
mod neighbours;
mod sketch;
mod watch;

pub(crate) use blocks::{BlockCutter, BlockSample};
pub(crate) use groups::{Group, Reliance};
pub(crate) use sketch::{Sketch, StoredSketch};
pub(crate) use watch::{Advice, Watch};
